"""Findings on test resources, from the rules of thumb in RADC-TR-84-20."""

from collections.abc import Iterator

from relgrowth_compile.derive.solving.calendar import weekly_rate
from relgrowth_compile.derive.solving.solved_plan import SolvedPlan
from relgrowth_compile.derive.tabulating.phases import hours_per_unit
from relgrowth_compile.derive.tabulating.subsystems import allocation_of
from relgrowth_compile.formatting import compare, number
from relgrowth_compile.methods.resources import LEAST_MULTIPLES, UNIT_HOURS_A_YEAR
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.spec.paths import phase_path


def test_rates(solved: SolvedPlan) -> Iterator[Finding]:
    time = solved.measure.time
    for scheduled in solved.schedule:
        days, rate, hours = scheduled.dates.days, weekly_rate(scheduled.phase), hours_per_unit(solved, scheduled)
        path, name, length = phase_path(scheduled.name, "units"), scheduled.name, scheduled.length
        if days and rate and length > rate * days / 7 * (1 + 1e-6):
            yield Finding.warning(
                "test-rate",
                path,
                f"{name} plans {time(length)}, but its units deliver {time(rate * days / 7)} in its duration",
                f"add units, or allow {number(length / rate, 3)} weeks",
            )
        elif days and hours and compare(yearly := hours * 365.25 / days, UNIT_HOURS_A_YEAR) > 0:
            shown = number(yearly, apart_from=[UNIT_HOURS_A_YEAR])
            yield Finding.warning(
                "test-rate",
                path,
                f"{name} runs each unit at {shown} hours a year, and one unit rarely exceeds "
                f"{number(UNIT_HOURS_A_YEAR)}",
                "add units, or lengthen its duration",
            )


def short_program(solved: SolvedPlan) -> Iterator[Finding]:
    measure, total = solved.measure, solved.inputs.total
    least = LEAST_MULTIPLES * measure.to_scale(measure.required)
    if solved.parameters.growth_needed and compare(total, least) < 0:
        needed = measure.time(measure.round_length(least, +1))
        yield Finding.warning(
            "test-too-short",
            "phases",
            f"the {measure.time(total)} of growth test would expect under {LEAST_MULTIPLES} failures at the required "
            f"{measure.metric}; growth tests usually run to between 5 and 25",
            f"plan at least {needed}",
        )


def unverified_fixes(solved: SolvedPlan) -> Iterator[Finding]:
    measure, demonstration = solved.measure, solved.plan.demonstration
    least = measure.to_scale(measure.required)
    for scheduled, step in zip(solved.schedule, solved.steps, strict=True):
        left, cap, path = solved.inputs.total - scheduled.end, scheduled.cap_name, phase_path(scheduled.name, "cap")
        if not (cap and compare(step.after_fixes, step.at_end) > 0 and compare(left, least) < 0):
            continue
        if left == 0 and demonstration:
            yield Finding.note(
                "fixes-unverified", path, f"the corrective actions of {cap} are first tested in {demonstration.name}"
            )
        else:
            needed = measure.time(measure.round_length(least, +1))
            follows = f"only {measure.time(left)} of growth test follow" if left else "no test follows"
            message = f"{follows} {cap}, and verifying a corrective action takes {needed}"
            yield Finding.warning("fixes-unverified", path, message, "add test after it")


def weak_subsystems(solved: SolvedPlan) -> Iterator[Finding]:
    allocation, amount = allocation_of(solved), solved.measure.amount
    if allocation and not allocation.supports_goal:
        series, goal = allocation.series_mtbf, solved.parameters.goal
        weakest = min(allocation.subsystems, key=lambda row: row.mtbf)
        yield Finding.warning(
            "subsystems-short",
            "subsystems",
            f"the subsystems in series give {amount(series, [goal])}, below the goal of {amount(goal, [series])}",
            f"raise their MTBFs; that of {weakest.name} is the lowest",
        )
