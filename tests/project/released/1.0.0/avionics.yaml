# A fictional chamber test, planned on the Duane curve, with subsystems and costs.
spec_version: 1
program:
  name: Airborne Data Link (fictional)
  revision: "1.0"
  date: 2026-12-01
requirement:
  mtbf: 100
  unit: hours
  confidence: 80%
demonstration:
  name: Qualification test
  length: 2510
  acceptance_probability: 75%
  degradation: 5%
growth:
  model: duane
  initial_mtbf: 55
  initial_time: 500
  growth_rate: 0.28
phases:
  - name: Baseline
    length: 500
    start: 2027-02-01
    units: 2
    hours_per_week: 80
    efficiency: 50%
    cap: {duration: 4 weeks}
  - name: Thermal cycling
    length: 2000
    units: 3
    hours_per_week: 80
    efficiency: 50%
    fix_during_test: true
  - name: Vibration
    length: 1400
    units: 3
    hours_per_week: 80
    efficiency: 50%
    fix_during_test: true
  - name: Combined
    length: 2100
    units: 3
    hours_per_week: 80
    efficiency: 50%
    fix_during_test: true
subsystems:
  - {name: Power amplifier, mtbf: 330}
  - {name: Antenna drive, mtbf: 380}
  - {name: Modem, mtbf: 1900}
costs:
  currency: USD
  per_test_unit: 220
  per_cap: 90,000
  per_fix: 24,000
  per_failure: 3,800
  fleet_usage: 240,000
rationale:
  demonstration.degradation: The qualification test uses the same chambers, but production units.
  growth.initial_mtbf: The engineering models ran 440 hours with 8 failures.
  growth.growth_rate: The supplier's last two radios grew at 0.31 and 0.34 under the same review board.
