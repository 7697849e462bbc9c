"""Findings on test resources, from the rules of thumb in RADC-TR-84-20."""

from collections.abc import Iterator

from relgrowth_compile.derive.calendar import weekly_rate
from relgrowth_compile.derive.phases import hours_per_unit
from relgrowth_compile.derive.records import Finding, note, warning
from relgrowth_compile.derive.solution import Solution
from relgrowth_compile.derive.subsystems import allocation_of
from relgrowth_compile.formatting import compare, number
from relgrowth_compile.methods.resources import LEAST_MULTIPLES, UNIT_HOURS_A_YEAR
from relgrowth_compile.spec.paths import phase_path


def test_rates(solution: Solution) -> Iterator[Finding]:
    time = solution.measure.time
    for window in solution.windows:
        days, rate, hours = window.slot.days, weekly_rate(window.phase), hours_per_unit(solution, window)
        path = phase_path(window.name, "units")
        if days and rate and window.length > rate * days / 7 * (1 + 1e-6):
            delivered = time(rate * days / 7)
            message = f"{window.name} plans {time(window.length)}, but its units deliver {delivered} in its duration"
            yield warning("test-rate", path, message, f"add units, or allow {number(window.length / rate, 3)} weeks")
        elif days and hours and compare(yearly := hours * 365.25 / days, UNIT_HOURS_A_YEAR) > 0:
            message = (
                f"{window.name} runs each unit at {number(yearly, apart_from=[UNIT_HOURS_A_YEAR])} hours a year, "
                f"and one unit rarely passes {number(UNIT_HOURS_A_YEAR)}"
            )
            yield warning("test-rate", path, message, "add units, or lengthen its duration")


def short_program(solution: Solution) -> Iterator[Finding]:
    measure, total = solution.measure, solution.brief.total
    least = LEAST_MULTIPLES * measure.to_scale(measure.required)
    if solution.chain.growth_needed and compare(total, least) < 0:
        message = (
            f"the {measure.time(total)} of growth test would expect under {LEAST_MULTIPLES} failures at the "
            f"required {measure.metric}; growth tests usually run to between 5 and 25"
        )
        yield warning(
            "test-too-short", "phases", message, f"plan at least {measure.time(measure.round_length(least, +1))}"
        )


def unverified_fixes(solution: Solution) -> Iterator[Finding]:
    measure = solution.measure
    least = measure.to_scale(measure.required)
    for window, step in zip(solution.windows, solution.steps, strict=True):
        left = solution.brief.total - window.end
        if window.cap_name and compare(step.after_fixes, step.at_end) > 0 and compare(left, least) < 0:
            path = phase_path(window.name, "cap")
            if left == 0 and solution.plan.demonstration:
                message = f"the fixes of {window.cap_name} are first tested in {solution.plan.demonstration.name}"
                yield note("fixes-unverified", path, message)
                continue
            enough = measure.time(measure.round_length(least, +1))
            message = (
                f"only {measure.time(left)} of growth test follow {window.cap_name}, and verifying a fix takes {enough}"
            )
            yield warning("fixes-unverified", path, message, "add test after it")


def weak_subsystems(solution: Solution) -> Iterator[Finding]:
    allocation, amount = allocation_of(solution), solution.measure.amount
    if allocation and not allocation.supports_goal:
        series, goal = allocation.series_mtbf, solution.chain.goal
        message = f"the subsystems in series give {amount(series, [goal])}, under the goal of {amount(goal, [series])}"
        weakest = min(allocation.subsystems, key=lambda row: row.mtbf)
        yield warning("subsystems-short", "subsystems", message, f"raise their MTBFs; {weakest.name} is the weakest")
