# A fictional plan with keys and spellings that the examples do not use. Its log is synthetic.
Spec_Version: 1
program: {name: “Véhicule (fictional)”, revision: 1.10, date: 2 Nov 2026}
requirement: {mtbf: 148 h, confidence: 80 %}
demonstration: {length: 2,400, acceptance_probability: 0.7, start: 2030-01-07, duration: 12 weeks}
growth:
  model: Crow Extended
  management strategy: 0,95
  fix_effectiveness: 70%
  design_margin: 1.35
  goal_mtbf: 250
  growth_rate: 0.25
  initial_time: 500
phases:
  - &first {name: DT-1, length: 1500, start: 2027-06-01, duration: 8 months, cap: {name: Redesign}, lag: 200}
  - {<<: *first, name: DT-2, start: 2028-06-01, cap: yes, target: 170}
  - {name: DT-3, duration: 30 weeks, units: 4, hours_per_week: 40, efficiency: 50%, fix_during_test: on}
risk:
  largest_jump: {level: Medium, reason: The first CAP is a planned redesign.}
uncertainty:
  growth.management_strategy: {low: 0.9, high: 1}
actuals:
  file: other-keys.csv
  through: 1400
  between: true
  decimal: comma
  columns: {time: Meter, system: none}
document:
  title: Growth Plan
  page_size: A4
  pdfa: true
  approvals: [{role: Evaluator, name: To be named}]
  markings:
    banner: SAMPLE
    cui: {controlled_by: Sample, category: Sample, poc: Sample, dissemination_control: FEDCON}
