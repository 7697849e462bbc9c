spec_version: 1
program: {name: Scout Vehicle (fictional), revision: B}
requirement: {mtbf: 600, unit: miles, confidence: 80%}
demonstration: {name: IOT&E, length: 12000, acceptance_probability: 70%, degradation: 20%}
growth: {model: pm2, management_strategy: 0.95, fix_effectiveness: 0.70, initial_mtbf: 300, allow_shortfall: true}
phases:
  - {name: DT-1, length: 3600, cap: true}
  - {name: DT-2, length: 9000, cap: true, lag: 500}
costs: {per_test_unit: 40, per_demonstration_unit: 90, per_cap: 50000, per_fix: 20000, per_failure: 900, fleet_usage: 5000000}
