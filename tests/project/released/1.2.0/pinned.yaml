spec_version: 1
program: {name: Scout Vehicle (fictional), revision: A}
requirement: {mtbf: 600, unit: miles, confidence: 80%}
demonstration: {name: IOT&E, length: 12000, acceptance_probability: 70%, degradation: 20%}
growth: {model: pm2, management_strategy: 0.95, fix_effectiveness: 0.70, initial_mtbf: 520}
phases:
  - {name: DT-1, length: 3600, cap: true}
  - {name: DT-2, length: 9000, cap: true, lag: 500}
  - {name: LUT, length: 4000, environment: operational}
uncertainty:
  growth.initial_mtbf: {low: 400, high: 650}
actuals:
  file: fleet.csv
  exact: true
  layout: events
  systems: 4
  columns: {time: Odometer, system: Vehicle, event: Event}
  ignore: [Report]
  values: {Failure: failure, End: end}
