# A new baseline, from the results of 3,600 miles under revision A. Its test time starts again at zero.
# Give it a program.date, and an `actuals` log from today on. Risk overrides and phase targets are not carried over.
# IOT&E failed, with 21 failures in 11,800 miles. That is recorded under `baselines`, and this plan’s demonstration is
# a new one. MI is estimated from the log alone, so review it and the degradation against that result.
# The forecast is 1,105 miles, which meets the goal of 1,096 miles.
spec_version: 1
program:
  name: Scout Vehicle (fictional)
  revision: B
requirement:
  mtbf: 600
  unit: miles
  confidence: 0.8
demonstration:
  name: IOT&E
  length: 12000
  acceptance_probability: 0.7
  degradation: 0.2
growth:
  model: pm2
  initial_mtbf: 865.9
  management_strategy: 0.653
  fix_effectiveness: 0.7
  pm2_beta: 0.0001056
phases:
  - {name: DT-2, length: 9000, cap: {name: CAP 2}, lag: 500}
  - {name: LUT, length: 4000, environment: operational}
rationale:
  growth.initial_mtbf: Estimated from the 5 failures in 3,600 miles of fleet.csv, weighed against revision A. It takes the corrective actions of DT-1 as made.
  growth.pm2_beta: The discovery curve of revision A, weighed by its results and continued. It is not solved for the goal.
  growth.management_strategy: The share of today's failure intensity that is in B-modes not yet corrected, from the results under revision A.
uncertainty:
  growth.initial_mtbf: {low: 324.5, high: 1512}
baselines:
  - revision: A
    goal: 1095.98
    flag: green
    outlook: 1104.27
    phases:
      - {name: DT-1, length: 3600, planned: 520, time_run: 3600, failures: 5}
      - {name: DT-2, length: 9000, planned: 801.841}
      - {name: LUT, length: 4000, planned: 876.784}
    demonstration: {time: 11800, failures: 21, passed: false}
document:
  profile: handbook
