# A reliability growth plan. The program is fictional: put your own figures in its place.
#
#   relgrowth preview plan.yaml --edit   edits it in the browser, and shows its document
#   relgrowth check plan.yaml            validates and rates it
#   relgrowth build plan.yaml            writes the PDF and the HTML under build/
#   relgrowth advise plan.yaml           lists options for reducing its risks
#
# A fraction is 0.8 or 80%. All test time is in requirement.unit.
spec_version: 1

program:
  name: Example System (fictional)
  revision: A
  # date: 2027-01-15               # the only date that the document prints as its own

requirement:
  mtbf: 100                        # MR. For a one-shot system, give `reliability: 0.90` instead.
  metric: MTBF
  unit: hours                      # or miles, rounds, cycles
  confidence: 80%

demonstration:                     # the operational test that the system must pass
  name: IOT&E
  length: 1600
  acceptance_probability: 80%      # the desired probability of passing it; it sets MR+
  degradation: 10%                 # MTBF lost from developmental to operational test; it sets MG

growth:
  model: pm2                       # or crow_extended, or duane
  management_strategy: 0.95        # MS: the share of failures that will be addressed
  fix_effectiveness: 0.70          # FEF: the share of a mode's failures that its corrective action removes
  initial_mtbf: 95                 # MI. With no estimate, derive it with `potential_ratio: 0.75` instead.
  discovery_beta: 0.6              # the discovery rate, for the forecast. Without it, historical rates are used.

phases:
  - name: DT-1
    length: 900                    # this phase's own test time, not a running total
    cap: true                      # a corrective action period follows
    lag: 150                       # modes found in the last 150 hours miss this CAP
  - name: DT-2
    length: 1500
    cap: true
    lag: 150
  - name: DT-3
    length: 1500
    cap: true
    lag: 150
  - name: LUT
    length: 600
    environment: operational       # also shown, and judged, after degradation

rationale:                         # why each assumption is believed; a reviewer will ask
  demonstration.degradation: The loss seen on the previous system.
  growth.management_strategy: Only failures of furnished equipment will not be corrected.
  growth.fix_effectiveness: Mean of the corrective actions scored on the previous system.
  growth.initial_mtbf: Measured on the prototype.
  growth.discovery_beta: Fitted to the previous system's growth test.

document:                          # `relgrowth check --temp` lists what a TEMP appendix still needs
  profile: appendix                # the part that is signed; `full` adds the supporting studies
  # appendix: D
  # organization: Example Program Office

# uncertainty:                     # ranges, for the outlook and `relgrowth simulate`
#   growth.fix_effectiveness: {low: 0.60, high: 0.75}
#
# actuals:                         # once testing starts
#   file: failures.csv
#   through: 900
