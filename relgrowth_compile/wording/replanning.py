"""What a new baseline says of itself: its heading, and the rationale of each input that comes from the results."""

HEADING = "A new baseline, from the results of {through} under {earlier}. Its test time starts again at zero."
TO_COMPLETE = (
    "Give it a program.date, and an `actuals` log from today on. Risk overrides and phase targets are not carried over."
)
EARLIER = "the earlier baseline"
EARLIER_REVISION = "revision {revision}"
NEW_REVISION = "{revision}, new baseline"

IN_REACH = "The forecast is {forecast}, which meets the goal of {goal}."
OUT_OF_REACH = "The goal of {goal} is out of reach on this schedule: the forecast is {forecast}."
ABOVE_POTENTIAL = "No amount of test reaches it, because the growth potential is now {potential}."
WOULD_REACH = "Each of these would reach it:"
NEEDS_EVIDENCE = " (an assumption, which needs evidence)"
NOTHING_REACHES = "No single change reaches it. It takes a redesign together with more test, or a lower requirement."
FILE_DROPPED = "{key} is left out, because the new plan cannot read {name} from its folder."

INITIAL = "Estimated from the {failures} in {through} of {log}, weighed against {earlier}."
MOVED = " The estimate is {today}; it is adjusted so that the new baseline does not move the outlook."
AFTER_CAP = " It takes the corrective actions of {phase} as made."
STRATEGY = (
    "The share of today's failure intensity that is in B-modes not yet corrected, from the results under {earlier}."
)
STRATEGY_FROM_LOG = "The share of the failures in {log} that are in B-modes."
MODEL = (
    "PM2 can continue a discovery curve from today. A Crow extended curve would start again, and overstate the growth."
)
EFFECTIVENESS = "Lowered from {planned}, because the results under {earlier} show less growth than that would give."
PM2_BETA = "The discovery curve of {earlier}, weighed by its results and continued. It is not solved for the goal."
GROWTH_RATE = (
    "The rate at which the phases that remain end nearest to {final}, the outlook under {earlier}. "
    "It is not solved for the goal."
)
LENGTH = "What remains of {length}, after {run}."
