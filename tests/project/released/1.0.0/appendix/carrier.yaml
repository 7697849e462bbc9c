# A full TEMP appendix for a fictional program. Its markings are samples: it holds no controlled information.
spec_version: 1
program:
  name: Robotic Equipment Carrier (fictional)
  revision: "1.10"
  date: 2026-12-04
requirement:
  mtbf: 90
  metric: MTBSA
  unit: hours
  confidence: 80%
demonstration:
  name: IOT&E
  length: 2270
  acceptance_probability: 80%
  degradation: 10%
  duration: 4 months
growth:
  model: pm2
  management_strategy: 0.95
  fix_effectiveness: 0.70
  initial_mtbf: 68
  discovery_beta: 0.62
phases:
  - name: Contractor test
    start: 2027-02-01
    length: 700
    duration: 4 months
    units: 3
    cap: {duration: 2 months}
    fix_delay: 3 months
  - name: DT-1
    length: 1200
    duration: 5 months
    units: 4
    cap: {duration: 3 months}
    fix_delay: 4 months
  - name: DT-2
    length: 1800
    duration: 6 months
    units: 6
    cap: {duration: 3 months}
    fix_delay: 4 months
  - name: LUT
    length: 900
    duration: 2 months
    units: 8
    environment: operational
    cap: {duration: 4 months}
    fix_delay: 4 months
  - name: PQT
    length: 1200
    duration: 4 months
    units: 6
uncertainty:
  growth.initial_mtbf: {low: 55, high: 76}
  growth.fix_effectiveness: {low: 0.60, high: 0.78}
  demonstration.degradation: {low: 5%, high: 18%}
rationale:
  requirement.mtbf: The threshold in the capability development document.
  demonstration.degradation: Soldiers load the carrier more heavily than testers do. Two like systems lost 8% and 13%.
  growth.management_strategy: The government-furnished radio, 5% of predicted aborts, is outside the contract.
  growth.fix_effectiveness: The mean of 33 fixes scored on the technology demonstrator was 0.71.
  growth.initial_mtbf: The demonstrator showed 68 hours over its last 820 hours, on the same courses.
  growth.discovery_beta: Fitted to the first occurrences of modes on the demonstrator.
risk:
  cap_count:
    level: low
    reason: Software fixes are also released monthly, between the four CAPs.
document:
  appendix: D
  organization: Example Test Agency (fictional)
  logo: logo.png
  approvals:
    - {role: Product manager, organization: Robotic Carriers Office}
    - {role: Chief developmental tester, organization: Robotic Carriers Office}
    - {role: Lead reliability evaluator, organization: Example Test Agency}
  markings:
    banner: SAMPLE MARKING
    cui:
      controlled_by: Example Test Agency (sample)
      category: None (sample)
      poc: Reliability desk (sample)
      distribution: D
    distribution_statement: >-
      Sample statement. The author's own distribution statement stands here, with its reason, its date and the
      office that takes requests.
  narrative:
    system: {file: system.md}
    failure_definition: {file: failure-definition.md}
    design_for_reliability: |
      The design must enter {{ phases[Contractor test].name }} at {{ goals.initial }} hours. Before then the contractor will:

      - allocate the goal of {{ goals.development_goal }} hours to the drive, power, autonomy and control subsystems;
      - complete a failure modes and effects analysis, and close every item that can abort a mission;
      - run highly accelerated life tests on the motor controllers and the battery pack.
    fracas: |
      Every incident enters the contractor's FRACAS within two working days. The failure review board meets monthly,
      with a government chair. It approves each root cause and fix, and scores the fix's effectiveness from test
      evidence. A mode is closed only after its fix has run {{ goals.requirement }} hours without a recurrence.
    tracking: |
      The scored failure log is committed beside this plan each month. Each phase is judged against its exit threshold,
      and the whole record with the Crow-AMSAA model. A phase that passes its threshold goes to the product manager
      with a recovery plan within 30 days.
    resources: |
      Eight carriers are bought for test. Developmental phases run on the agency's cross-country and urban courses, in
      two shifts. The contract funds each CAP, and the retrofit of every test article.
  criteria:
    - event: Contractor test
      entrance: The design review shows that {{ goals.initial }} hours is credible.
      exit: No more than {{ phases[Contractor test].max_failures }} system aborts.
    - event: DT-2
      entrance: The fixes of CAP 2 are on every test article.
      exit: No more than {{ phases[DT-2].max_failures }} system aborts, and a root cause for each.
    - event: IOT&E
      entrance: PQT ends with no more than {{ phases[PQT].max_failures }} system aborts.
      exit: No more than {{ demonstration.max_failures }} system aborts in {{ demonstration.length }} hours.
