"""The phases that remain, and the record of those that the earlier baseline planned."""

from datetime import timedelta
from typing import Any

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.formatting import round_toward
from relgrowth_compile.replanning.today import Today
from relgrowth_compile.spec.paths import phase_path
from relgrowth_compile.spec.versions import Data
from relgrowth_compile.tracking.status import Tracking


def remaining_phases(derived: DerivedPlan, tracking: Tracking) -> tuple[list[Data], dict[str, str]]:
    """Return the phases still to be run, and the rationale for what changes in them."""
    latest, time = tracking.phases[-1], derived.measure.time
    first = derived.solved().completed
    phases = [phase.model_dump(mode="json", exclude_defaults=True, exclude={"target"}) for phase in derived.plan.phases]
    for phase, row in zip(phases, derived.phases, strict=True):
        if row.cap:  # A CAP keeps its number.
            phase["cap"] = {**phase["cap"], "name": row.cap}
    if first == len(phases):
        return [], {}
    phase, row, rationale = phases[first], derived.phases[first], {}
    run = 0.0 if latest.complete else latest.time_run
    if row.first_day:
        phase["start"] = (row.first_day + timedelta(days=round((row.days or 0) * run / row.length))).isoformat()
    if run:
        phase["length"] = float(f"{row.length - run:.10g}")
        rationale[phase_path(row.name, "length")] = f"What remains of {time(row.length)}, after {time(run)}."
        if "duration" in phase and row.days:
            phase["duration"] = f"{round_toward(row.days * (1 - run / row.length), +1, 3):g} days"
        if row.lag and row.lag >= row.length - run:  # A fix delay cannot reach back before the plan.
            phase.pop("fix_delay", None)
            phase["lag"] = row.lag
    return phases[first:], rationale


def baseline_record(derived: DerivedPlan, tracking: Tracking, today: Today) -> Data:
    measure, results = derived.measure, {phase.name: phase for phase in tracking.phases}

    def rounded(value: float) -> float:
        return float(measure.level(value, extra=2).replace(",", ""))

    phases = []
    for row in derived.phases:
        planned = measure.average(row.expected_failures, row.length)
        phase: dict[str, Any] = {"name": row.name, "length": row.length, "planned": rounded(planned)}
        if result := results.get(row.name):
            phase |= {"time_run": result.time_run, "failures": result.failures}
        phases.append(phase)
    revision = {"revision": derived.plan.program.revision} if derived.plan.program.revision else {}
    goal = rounded(derived.goals.development_goal)
    carried = {"carried_over": float(f"{today.carried_over:.10g}")} if today.carried_over > 0 else {}
    outlook = rounded(derived.outlook.final)
    return {**revision, "goal": goal, "flag": tracking.flag, "outlook": outlook, **carried, "phases": phases}
