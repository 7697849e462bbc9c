"""A plan's earlier baselines, each set against the results that it had."""

from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.logs.analysis.estimates import Estimate
from relgrowth_compile.results.record import Record
from relgrowth_compile.spec.diagnostics import Problem
from relgrowth_compile.tracking.flag import Color


class BaselinePhaseRow(Record):
    name: str
    start: float
    """In test time since the first baseline began, with earlier phases as they were run."""
    length: float
    planned: float
    time_run: float | None
    failures: int | None
    observed: Estimate | None


class EarlierDemonstration(Record):
    time: float
    failures: int
    passed: bool


class EarlierBaseline(Record):
    revision: str | None
    goal: float
    flag: Color
    outlook: float
    time_run: float
    failures: int
    replaced_at: float
    """In test time since the first baseline began."""
    phases: tuple[BaselinePhaseRow, ...]
    demonstration: EarlierDemonstration | None = None


def baselines_of(solved: SolvedPlan) -> tuple[EarlierBaseline, ...]:
    measure, found, began = solved.measure, [], 0.0
    for index, baseline in enumerate(solved.plan.baselines):
        rows, start = [], began
        for number, phase in enumerate(baseline.phases):
            run, observed = phase.time_run, None
            if phase.failures > (0 if run is None else run if measure.one_shot else phase.failures):
                at, message = (
                    ("baselines", index, "phases", number),
                    f"{phase.name} has more failures than its test allows",
                )
                raise solved.plan.source.error([Problem(at, "range", message, "correct its time_run or its failures")])
            if run:
                value, lower, upper = measure.bounds(phase.failures, run)
                observed = Estimate(value=value, lower=lower, upper=upper)
            rows.append(
                BaselinePhaseRow(
                    **{**dict(phase), "failures": phase.failures if run else None}, start=start, observed=observed
                )
            )
            later_began = any(later.time_run for later in baseline.phases[number + 1 :])
            start += (run or 0.0) if later_began else max(phase.length, run or 0.0)
        time_run = sum(phase.time_run or 0.0 for phase in baseline.phases)
        began += time_run
        totals = {
            "time_run": time_run,
            "failures": sum(phase.failures for phase in baseline.phases),
            "replaced_at": began,
        }
        found.append(
            EarlierBaseline.model_validate({**baseline.model_dump(exclude={"carried_over"}), **totals, "phases": rows})
        )
    return tuple(found)
