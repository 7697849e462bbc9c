- id: relgrowth-check
  name: Check reliability growth plans
  description: Validates and rates each plan that a commit changes, and passes over other YAML and JSON.
  entry: relgrowth check --only-plans
  language: python
  files: (?i)\.(ya?ml|json)$
  require_serial: true
