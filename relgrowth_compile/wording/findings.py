"""The sentences of a plan's findings. The rules that raise them are in derive/rating, forecast and tracking."""

from relgrowth_compile.results.finding import FindingText

# The goals
GOAL_NOT_MET = FindingText(
    "goal-not-met",
    "the plan ends at {final}, short of its goal of {goal}; it needs {more} more of test and corrective action",
    "`relgrowth advise` lists the smallest changes that reach it",
)
GOAL_OUT_OF_REACH = FindingText(
    "goal-not-met",
    "the plan ends at {final}, short of its goal of {goal}; no realistic amount of test would reach it",
    "`relgrowth advise` lists the smallest changes that reach it",
)
GOAL_NOT_ABOVE_REQUIREMENT = FindingText(
    "goal-not-above-requirement",
    "the goal of {goal} is no higher than the requirement, so a system that just meets it cannot demonstrate the "
    "requirement with confidence",
    "raise the goal or the desired probability of acceptance",
)
GOAL_WITHOUT_DEMONSTRATION = FindingText(
    "goal-not-above-requirement",
    "the goal of {goal} is no higher than the requirement, so a system that just meets it cannot demonstrate the "
    "requirement with confidence",
    "add a demonstration, to derive the goal from",
)
GOAL_BELOW_DEMONSTRATION = FindingText(
    "goal-below-demonstration",
    "the contracted goal of {goal} is too low for the desired probability of acceptance",
    "raise it to {needed}",
)
NO_DEGRADATION = FindingText(
    "no-degradation",
    "the plan allows for no loss of reliability between developmental and operational test",
    "add `degradation: 10%`, or a rationale for none",
)
NO_DEGRADATION_EXPLAINED = FindingText(
    "no-degradation", "the plan allows for no loss of reliability between developmental and operational test"
)
LOW_DEGRADATION = FindingText(
    "low-degradation",
    "the plan assumes a degradation of {stated}, where losses of 20% to 50% from developmental to operational test "
    "are reported for vehicles (Dickinson, Freeman, Simpson and Wilson, 2015)",
    "give a rationale for demonstration.degradation, or a range under uncertainty",
)
SHORTFALL = FindingText(
    "goal-unreachable", "{shortfall}", "the design or the requirement must change; `relgrowth advise` lists options"
)
NO_GROWTH_NEEDED = FindingText(
    "no-growth-needed", "{symbol} of {initial} already meets the goal, so no growth is needed"
)
DERIVED_INITIAL = FindingText(
    "derived-initial",
    "growth rests on a derived {symbol} of {initial}, which is a bound that the design must meet, not an estimate",
    "give {key} from evidence, or a rationale for {key} that shows the design will meet it",
)
DERIVED_INITIAL_EXPLAINED = FindingText(
    "derived-initial",
    "growth rests on a derived {symbol} of {initial}, which is a bound that the design must meet, not an estimate",
)
COARSE_ROUNDING = FindingText(
    "coarse-rounding", "rounding up to whole {unit} moves a goal by {shift}", "delete round_up"
)

# The schedule
CUMULATIVE_LENGTHS = FindingText(
    "cumulative-lengths",
    "each phase is longer than the one before, so the lengths may be cumulative totals",
    "if they are, write {lengths}; if not, add a rationale for `phases`",
)
LAG_COVERS_PHASE = FindingText(
    "lag-swallows-phase",
    "the lag of {lag} covers all {length} of {phase}, so none of the modes found in it is corrected with it",
    "shorten the lag, or lengthen the phase or its CAP",
)
LAG_LEAVES_NOTHING = FindingText(
    "lag-swallows-phase",
    "the lag of {lag} covers all {length} of {phase}, so its corrective actions add nothing",
    "shorten the lag, or lengthen the phase or its CAP",
)
CAP_WITHOUT_DURATION = FindingText(
    "cap-without-duration",
    "the CAP after {phase} has no duration, so none of the fix delay is taken to pass in it",
    "write, for example, `cap: {{duration: 3 months}}`",
)
PHASES_OVERLAP = FindingText(
    "phases-overlap", "{phase} starts before {earlier} is over; it is taken to follow it", "start it on {day}"
)
PHASE_TOO_SHORT = FindingText(
    "phase-too-short",
    "{phase} expects only {expected} failures, so it may surface no failure mode",
    "lengthen it, or merge it with another",
)
TARGET_STRAYS = FindingText(
    "target-strays",
    "the target of {target} for {phase} lies far {side} the model, which runs from {low} to {high} there",
    "move it nearer to the model",
)
NO_CORRECTIVE_ACTIONS = FindingText(
    "no-corrective-actions",
    "no phase has a CAP or corrective actions during test, yet the planning curve assumes that the system grows",
    "add `fix_during_test: true` or `cap: true` to each phase that corrects failures",
)

# The models
NOT_FITTED = FindingText("{name}-not-fitted", "{model} gives no cross-check: {cause}", "{advice}")
MODELS_DISAGREE = FindingText(
    "models-disagree", "at a discovery beta of {beta}, {model} ends at {final}, short of the goal of {goal}"
)
MODELS_DISAGREE_BY = FindingText(
    "models-disagree",
    "at a discovery beta of {beta}, {model} ends at {final}, short of the goal of {goal}; it needs {more} more",
)
PM2_BETA_HIGH = FindingText(
    "pm2-beta-high",
    "a pm2_beta of {beta} surfaces half of the B-mode intensity by {half}, before the first B-mode failure is expected",
    "it is a rate for each unit of test, usually well below {limit}; the Crow extended beta is growth.discovery_beta",
)
GROWTH_RATE_HIGH = FindingText(
    "growth-rate-high",
    "the plan {verb} a Duane growth rate of {rate}; a rate above {limit} needs evidence",
    "add test time, or start from a higher initial {metric}",
)
GROWTH_RATE_UNREALISTIC = FindingText(
    "growth-rate-unrealistic",
    "the plan {verb} a Duane growth rate of {rate}; a rate above {limit} is too ambitious to be realistic",
    "add test time, or start from a higher initial {metric}",
)
GROWTH_WITHOUT_FIXES = FindingText(
    "growth-without-fixes",
    "the Duane curve assumes growth in the {time} after {phase}, which have no corrective actions",
    "add `fix_during_test: true` to each phase that corrects failures",
)
LAGS_IGNORED = FindingText("lags-ignored", "lags and fix delays do not enter the Duane curve")
ABOVE_POTENTIAL = FindingText(
    "above-potential", "the Duane curve ends above the growth potential that MS and FEF allow", "lower the growth rate"
)
FORECAST_BELOW_PLAN = FindingText(
    "forecast-below-plan",
    "the forecast for this schedule is {forecast}, well below the planned {planned}",
    "`relgrowth advise` lists the smallest changes that raise it",
)

# Test resources
UNITS_FALL_SHORT = FindingText(
    "test-rate",
    "{phase} plans {length}, but its units deliver {delivered} in its duration",
    "add units, or allow {weeks} weeks",
)
UNITS_OVERUSED = FindingText(
    "test-rate",
    "{phase} runs each unit at {hours} hours a year, and one unit rarely exceeds {limit}",
    "add units, or lengthen its duration",
)
TEST_TOO_SHORT = FindingText(
    "test-too-short",
    "the {total} of growth test would expect under {least} failures at the required {metric}; growth tests "
    "usually run to between 5 and 25",
    "plan at least {needed}",
)
FIRST_VERIFIED_IN_DEMONSTRATION = FindingText(
    "fixes-unverified", "the corrective actions of {cap} are first tested in {demonstration}"
)
FIXES_UNVERIFIED = FindingText(
    "fixes-unverified",
    "only {left} of growth test follow {cap}, and verifying a corrective action takes {needed}",
    "add test after it",
)
FIXES_NEVER_TESTED = FindingText(
    "fixes-unverified", "no test follows {cap}, and verifying a corrective action takes {needed}", "add test after it"
)
SUBSYSTEMS_SHORT = FindingText(
    "subsystems-short",
    "the subsystems in series give {series}, below the goal of {goal}",
    "raise their MTBFs; that of {weakest} is the lowest",
)

# Ratings and rationale
OVERRIDE_UNUSED = FindingText(
    "override-unused", "the {row} row does not apply to this plan, so its override is not used"
)
INHERITED_RATIONALE = FindingText(
    "inherited-rationale",
    "{key} replaces the base's value, but the document will print the base's rationale for it",
    "give this plan its own rationale for {key}, or set that rationale to null",
)
NO_RATIONALE = FindingText("no-rationale", "{count} no rationale: {paths}")

# Test results
FLAG_RED = FindingText(
    "flag-red",
    "the flag is red: on plan, the probability of this many failures or more is {tail}; the false-alarm rate is {rate}",
    "review the leading failure modes; `relgrowth replan` writes a new baseline",
)
FLAG_YELLOW = FindingText(
    "flag-yellow",
    "the flag is yellow: on plan, the probability of this many failures or more is {tail}; "
    "the false-alarm rate is {rate}",
    "review the leading failure modes",
)
FEW_FAILURES = FindingText(
    "few-failures",
    "the log has {failures} in {time}, where the plan expects {expected}, so the outlook may rest on a faulty log",
    "check that the log is complete, that any filter matches, and that its time is in the plan's unit",
)
PHASE_BEHIND = FindingText(
    "phase-behind",
    "{phase} is behind, with {failures} in {time} against a threshold of {threshold}",
    "review its failure modes before the next decision",
)
PHASE_SKIPPED = FindingText(
    "phase-skipped",
    "the log reaches {latest}, but has no test time in {phase}",
    "add its results to the log or, if it was not run, remove it from the plan",
)
PHASE_NOT_NAMED = FindingText(
    "phase-skipped",
    "no row of the log names {phase}, so it is taken to have run with no failures",
    "add its failures to the log, or an end row that names it",
)
PHASE_END_ASSUMED = FindingText(
    "phase-end-assumed",
    "the log shows only that {phase} ended between {low} and {high}; its end is taken as {end}",
    "give its end in actuals.phase_ends, or add an end row for it to the log",
)
PHASE_UNKNOWN = FindingText(
    "phase-unknown",
    "{cause}, nor any other that the log names, so failures are placed in phases by their times",
    "{advice}",
)
SIDE_BY_SIDE = FindingText(
    "side-by-side",
    "to place their failures in phases, the systems are taken to have run side by side",
    "if they were used in turn, write `clock: in_turn` under actuals",
)
LOG_PAST_PLAN = FindingText(
    "log-past-plan", "the log runs {excess} past the end of the plan", "lengthen a phase, or add one"
)

# The gates of `check`
RISK_GATE = FindingText(
    "risk-{level}",
    "{row} is {level}, at {value}, which trips --fail-on {gate}",
    "`relgrowth advise` lists the smallest changes that bring it to low",
)
FLAG_GATE = FindingText("flag", "the program's flag is {flag}, which trips --fail-on {gate}", "review the test results")
LEAST_GATE = FindingText(
    "{flag}",
    "the {kind} probability of acceptance is {value}, which trips --{flag} {least}",
    "`relgrowth advise` lists the smallest changes that raise it",
)
LEAST_GATE_NO_DEMONSTRATION = FindingText(
    "{flag}",
    "the plan has no demonstration, so it has no probability of acceptance to hold to --{flag} {least}",
    "add a demonstration, or check this plan without --{flag}",
)
