# A fictional one-shot system. Lengths are in rounds fired.
spec_version: 1
program:
  name: Guided Mortar Round (fictional)
  revision: C
  date: 2026-11-16
requirement:
  reliability: 0.90
  unit: rounds
  confidence: 80%
demonstration:
  name: IOT&E
  length: 54
  acceptance_probability: 70%
  degradation: 10%
growth:
  management_strategy: 0.90
  fix_effectiveness: 0.75
  initial_reliability: 0.90
phases:
  - name: Engineering firings
    length: 60
    cap: true
    lag: 10
  - name: DT-1
    length: 120
    cap: true
    lag: 20
  - name: DT-2
    length: 140
    cap: true
    lag: 20
  - name: Qualification
    length: 80
uncertainty:
  growth.initial_reliability: {low: 0.87, high: 0.92}
rationale:
  demonstration.degradation: Handling and fuze setting by crews add about a tenth to the failure rate.
  growth.management_strategy: The propelling charge and the cartridge body are standard items and will not change.
  growth.fix_effectiveness: Recovered rounds carry a recorder, so most causes can be found and proven.
  growth.initial_reliability: 36 of 40 prototype rounds functioned.
