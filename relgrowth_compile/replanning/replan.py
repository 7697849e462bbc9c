"""A new baseline from the results so far."""

import math
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from pathlib import Path, PurePath
from typing import Any

from relgrowth_compile.compiler.compile import compile_plan
from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.compiler.narrative import narrative_of, written_passages
from relgrowth_compile.compiler.studies import advise
from relgrowth_compile.derive.models.duane import LEAST_INITIAL_MTBFS
from relgrowth_compile.derive.solved_plan import SolvedPlan, solve
from relgrowth_compile.forecast.outlook import DoubtedSystem, UpdatedSystem, initial_scale, loss_scale
from relgrowth_compile.formatting import compare, counted, number, round_toward, sentence
from relgrowth_compile.methods import triangle
from relgrowth_compile.methods.duane import solve_growth_rate
from relgrowth_compile.methods.outlook_filter import Normal
from relgrowth_compile.replanning.today import Today, today_of
from relgrowth_compile.results.verdict import outcome_phrase
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.diagnostics import InputError, Problem
from relgrowth_compile.spec.document import Criterion, Document
from relgrowth_compile.spec.files import Folder, UnreadableError
from relgrowth_compile.spec.paths import phase_path, split_path
from relgrowth_compile.spec.plan import Plan
from relgrowth_compile.spec.reader import revalidated
from relgrowth_compile.spec.versions import Data
from relgrowth_compile.spec.yaml_writing import plan_yaml
from relgrowth_compile.tracking.status import Tracking

_KEPT_OF_GROWTH = {"round_up", "goal_mtbf", "goal_reliability"}
_HELD_WITHIN, _MOST_MOVED = 0.025, 0.5
"""How near the new outlook is kept to the old, in probability; and how far ln MI may move to keep it there."""
_WIDEST = 0.6
"""The most deviation of ln MI that a triangle can have about its peak."""
_NO_GROWTH = 1e-6
"""The least Duane growth rate. With none given, it would be solved for the goal."""


@dataclass(frozen=True)
class NewBaseline:
    text: str
    """The new plan's YAML."""
    goal_in_reach: bool
    remarks: tuple[str, ...]
    """Whether the goal is in reach, and if it is not, what would reach it."""


def replan(plan: Plan, *, folder: str | Path | None = None) -> NewBaseline:
    """Write a plan that starts from today. `folder` is where it will be saved; the default is that of `plan`."""
    old = compile_plan(plan)
    if not (old.tracking and old.tracking.outlook):
        message = "the plan has no test results under `actuals`, so there is nothing to plan again from"
        raise plan.source.error([Problem(("actuals",), "no-results", message, "name the failure log under `actuals`")])
    phases, rationale = remaining_phases(old, old.tracking)
    if not phases:
        message = "the results cover every phase, so no test remains for a new baseline"
        raise plan.source.error(
            [Problem(("phases",), "no-phases-left", message, "add the phases that you now plan", True)]
        )
    today = today_of(old.solved(), old.tracking)
    data = _kept_keys(old, {phase["name"] for phase in phases}, today)
    data["phases"], data["growth"] = phases, _growth(old, today, len(phases))
    data["baselines"] = [*data.get("baselines", ()), baseline_record(old, old.tracking, today)]
    if today.degradation and plan.demonstration:
        low, high = triangle.limits(plan.degradation, today.degradation, loss_scale, 0.0, 0.99)
        data["uncertainty"]["demonstration.degradation"] = {
            "low": math.floor(low * 1000) / 1000,
            "high": math.ceil(high * 1000) / 1000,
        }
    data = _holding_outlook(old, today, data)
    data["rationale"] |= rationale | _rationale(old, old.tracking, today, data["growth"])
    new = compile_plan(revalidated(plan, data))
    data["document"], dropped = carried_document(old, new, Path(folder or Path(plan.source.name).parent))
    remarks = (*_retest(old), *_prospects(new), *dropped)
    through = old.measure.time(old.tracking.through)
    heading = [
        f"A new baseline, from the results of {through} under {_earlier(plan)}. Its test time starts again at zero.",
        "Give it a program.date, and an `actuals` log from today on. Risk overrides and phase targets are not "
        "carried over.",
    ]
    in_order = {key: data[key] for key in Plan.model_fields if key in data}
    return NewBaseline(plan_yaml([*heading, *remarks], in_order), _in_reach(new), remarks)


def _kept_keys(old: DerivedPlan, phases: set[str], today: Today) -> Data:
    """Return the keys that do not depend on the results."""
    plan, revision = old.plan, old.plan.program.revision
    data = plan.model_dump(mode="json", exclude_defaults=True, by_alias=True, exclude={"actuals", "risk", "document"})
    data["requirement"]["confidence"] = plan.requirement.confidence
    data["program"] = {"name": plan.program.name, **({"revision": _next_revision(revision)} if revision else {})}
    if data.get("demonstration", {}).pop("result", None):  # The baseline's record takes it, and a retest is planned.
        data["demonstration"].pop("start", None)
    kept = _KEPT_OF_GROWTH | ({"fix_effectiveness"} if today.effectiveness == plan.growth.fix_effectiveness else set())
    ranged = {"demonstration.degradation"}  # The results have already weighed the others.
    data["uncertainty"] = {path: ends for path, ends in data.get("uncertainty", {}).items() if path in ranged}

    def applies(path: str) -> bool:
        top, name, keys = split_path(path)
        if keys == ("result",):
            return False
        if top == "growth":
            return bool(set(keys) & kept)
        return name in (None, *phases) and keys != ("target",) if top == "phases" else top not in ("actuals", "risk")

    data["rationale"] = {path: reason for path, reason in plan.rationale.items() if applies(path)}
    return data


def _next_revision(revision: str) -> str:
    if len(revision) == 1 and "A" <= revision < "Z":
        return chr(ord(revision) + 1)
    return str(int(revision) + 1) if revision.isdecimal() else f"{revision[:100]}, new baseline"


def _growth(old: DerivedPlan, today: Today, phases: int) -> Data:
    """Give the rate that the results indicate. One that was solved for the goal would hide a slip."""
    measure = old.measure
    initial = measure.from_scale(today.mtbf)
    growth: Data = {"model": "pm2" if today.pm2_beta else old.plan.growth.model, f"initial_{measure.key}": initial}
    if today.strategy and today.effectiveness:
        growth["management_strategy"] = round_toward(today.strategy, -1, 3)
        growth["fix_effectiveness"] = today.effectiveness
        if today.effectiveness != old.plan.growth.fix_effectiveness:
            growth["fix_effectiveness"] = round_toward(today.effectiveness, -1, 3)
    growth |= old.plan.growth.model_dump(include=_KEPT_OF_GROWTH, exclude_defaults=True)
    if today.pm2_beta:
        return growth | {"pm2_beta": max(round_toward(today.pm2_beta, -1), 1e-15)}
    return growth | _duane_curve(old, today, phases)


def _duane_curve(old: DerivedPlan, today: Today, phases: int) -> Data:
    """Return a t1 that the forecast will accept, and the growth rate that ends at the outlook."""
    assert old.tracking
    first, latest = old.phases[-phases], old.tracking.phases[-1]
    run = 0.0 if latest.complete else latest.time_run
    total = old.phases[-1].end - first.start - run
    start = round_toward(max(min(first.length - run, total / 2), LEAST_INITIAL_MTBFS * today.mtbf), +1)
    rate = solve_growth_rate(today.mtbf, start, today.final, total) if start < total else None
    if rate is None:  # So little test remains that a Duane forecast gives no growth.
        return {"initial_time": round_toward(total / 2, -1), "growth_rate": _NO_GROWTH}
    return {"initial_time": start, "growth_rate": max(round_toward(rate, -1), _NO_GROWTH)}


def _earlier(plan: Plan) -> str:
    return f"revision {plan.program.revision}" if plan.program.revision else "the earlier baseline"


def _rationale(old: DerivedPlan, tracking: Tracking, today: Today, growth: Data) -> dict[str, str]:
    measure, latest, earlier, log = old.measure, tracking.phases[-1], _earlier(old.plan), tracking.log
    key, results = f"initial_{measure.key}", f"{counted(log.failures, 'failure')} in {measure.time(tracking.through)}"
    reasons = {key: f"Estimated from the {results} of {log.file}, weighed against {earlier}."}
    if latest.complete and any(row.cap for row in old.phases if row.name == latest.name):
        reasons[key] += f" It takes the corrective actions of {latest.name} as made."
    if abs(measure.to_scale(growth[key]) / today.mtbf - 1) > 0.004:  # More than its rounding.
        estimate = measure.amount(measure.from_scale(today.mtbf))
        reasons[key] += (
            f" The estimate is {estimate}; it is adjusted so that the new baseline does not move the outlook."
        )
    if today.pm2_beta:
        rate = f"The discovery curve of {earlier}, weighed by its results and continued."
    else:
        final = measure.amount(measure.from_scale(today.final))
        rate = f"The rate at which the phases that remain end nearest to {final}, the outlook under {earlier}."
    reasons["pm2_beta" if today.pm2_beta else "growth_rate"] = f"{rate} It is not solved for the goal."
    if today.effectiveness != (planned := old.plan.growth.fix_effectiveness):
        reasons["fix_effectiveness"] = (
            f"Lowered from {number(planned)}, because the results under {earlier} show less growth than that "
            "would give."
        )
    if today.strategy:
        reasons["management_strategy"] = (
            f"The share of the failures in {log.file} that are in B-modes."
            if today.strategy_from_log
            else "The share of today's failure intensity that is in B-modes not yet corrected, from the results under "
            f"{earlier}."
        )
    if growth["model"] != old.plan.growth.model:
        reasons["model"] = (
            "PM2 can continue a discovery curve from today. A Crow extended curve would start again, and overstate "
            "the growth."
        )
    return {f"growth.{key}": reason for key, reason in reasons.items()}


def _retest(old: DerivedPlan) -> Iterator[str]:
    if (test := old.demonstration) and test.result:
        yield (
            f"{sentence(outcome_phrase(old.measure, test.name, test.result))} That is recorded under `baselines`, and "
            f"this plan’s demonstration is a new one. {old.measure.symbols.initial} is estimated from the log alone, "
            "so review it and the degradation against that result."
        )


def _prospects(new: DerivedPlan) -> Iterator[str]:
    measure, goal, potential = new.measure, new.goals.development_goal, new.goals.growth_potential
    aim, forecast = measure.amount(goal, [new.forecast.final]), measure.amount(new.forecast.final, [goal])
    if _in_reach(new):
        yield f"The forecast is {forecast}, which meets the goal of {aim}."
        return
    yield f"The goal of {aim} is out of reach on this schedule: the forecast is {forecast}."
    if potential and potential <= goal:
        yield f"No amount of test reaches it, because the growth potential is now {measure.amount(potential, [goal])}."
    options = [option for option in advise(new.plan).remedies if option.target == "goal"]
    if not options:
        yield "No single change reaches it. It takes a redesign together with more test, or a lower requirement."
        return
    yield "Each of these would reach it:"
    for option in options:
        yield f"- {option.summary}{' (an assumption, which needs evidence)' * (option.group == 'assumption')}."


def _holding_outlook(old: DerivedPlan, today: Today, data: Data) -> Data:
    """Write MI and its range, so that a new baseline with no new evidence leaves the outlook where it was.

    A plan's keys cannot hold all that the results showed, such as how unsteady the program has been. Where that would
    move the outlook, MI's range takes the doubt that is missing. If it must, MI then moves too, by the least.
    """
    measure, key, to_log = old.measure, f"initial_{old.measure.key}", initial_scale(old.measure)
    peak = measure.from_scale(today.mtbf)
    reach = [max(measure.from_scale(today.mtbf * times), limits.SMALLEST) for times in (0.02, 20)]

    @cache
    def ends(deviation: float) -> tuple[float, float]:
        return triangle.limits(peak, Normal(float(to_log(peak)), deviation), to_log, *reach)

    def written(deviation: float, shift: float) -> Data:
        low, high, middle = (
            measure.from_scale(measure.to_scale(x) * math.exp(shift)) for x in (*ends(deviation), peak)
        )
        span = {"low": measure.round_metric(low, -1), "high": measure.round_metric(high, -1 if measure.one_shot else 1)}
        growth = data["growth"] | {key: measure.round_metric(middle, -1)}
        return data | {"growth": growth, "uncertainty": data["uncertainty"] | {f"growth.{key}": span}}

    def system(solved: SolvedPlan) -> UpdatedSystem:
        return DoubtedSystem.of(solved).on(solved)

    @cache
    def tried(deviation: float, shift: float) -> UpdatedSystem:
        return system(solve(revalidated(old.plan, written(deviation, shift))))

    def gain(new: UpdatedSystem) -> float:
        if new.probability is None or was.probability is None:
            return math.log(new.final / was.final)
        return new.probability - was.probability

    was, deviation = system(old.solved()), today.deviation
    first = tried(deviation, 0)
    if abs(gain(first)) > _HELD_WITHIN:
        before, after = (each.ending(operational=True).moments.deviation for each in (was, first))
        deviation = max(deviation, min(math.sqrt(max(deviation**2 + before**2 - after**2, 0)), _WIDEST))
    shift, best = 0.0, gain(tried(deviation, 0))
    side = -math.copysign(1, best)
    while side * best < -_HELD_WITHIN and abs(shift) < _MOST_MOVED:
        shift += side * 0.005
        best = gain(tried(deviation, shift))
    return written(deviation, shift)


def _in_reach(new: DerivedPlan) -> bool:
    return compare(new.forecast.final, new.goals.development_goal) >= 0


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
    record = {**revision, "goal": goal, "flag": tracking.flag, "outlook": outlook, **carried, "phases": phases}
    if (test := derived.demonstration) and test.result:
        record["demonstration"] = test.result.model_dump(include={"time", "failures", "passed"})
    return record


def carried_document(old: DerivedPlan, new: DerivedPlan, folder: Path) -> tuple[Data, list[str]]:
    """Return the key for a plan in `folder`, and a remark for each file that could not go with it.

    The criteria of phases that are over go. A quoted figure that the new plan lacks keeps its old value, as text.
    """
    plan, remarks = old.plan, []
    document = plan.document.model_dump(mode="json", exclude_defaults=True, exclude={"narrative", "criteria"})

    def kept(text: str) -> str:
        return re.sub(r"\{\{[^{}\n]*\}\}", lambda m: m[0] if _shown(new, m[0]) else _shown(old, m[0]), text)

    def moved(key: str) -> str | None:
        file = plan.attachments.get(f"document.{key}")
        return _name_from(folder, file.label) if file else None

    for key in ("logo", "reference_docx"):
        if name := moved(key):
            document[key] = name
        elif key in document:
            remarks.append(
                f"document.{key} is left out, because the new plan cannot read {document.pop(key)} from its folder."
            )
    for key, (text, _) in written_passages(plan).items():
        name = moved(f"narrative.{key}.file") if kept(text) == text else None
        document.setdefault("narrative", {})[key] = {"file": name} if name else kept(text)
    over = {row.name for row in old.phases} - {row.name for row in new.phases}
    for row in (row for row in plan.document.criteria if row.event not in over):
        document.setdefault("criteria", []).append({key: kept(text) for key, text in row if text})
    return document, remarks


def _shown(derived: DerivedPlan, quotation: str) -> str:
    """Return what a plan prints for `{{ path }}`, or nothing if it has no such figure."""
    plan = derived.plan.model_copy(update={"document": Document(criteria=(Criterion(event="-", exit=quotation),))})
    try:
        return (
            narrative_of(plan, derived.measure, derived.model_dump(exclude={"curves", "plan"})).criteria[0].exit or ""
        )
    except InputError:
        return ""


def _name_from(folder: Path, file: str) -> str | None:
    try:
        name = PurePath(os.path.relpath(file, folder)).as_posix()
        Folder(folder).read(name, limits.ATTACHMENT_BYTES)
    except (ValueError, UnreadableError):  # On Windows, there is no relative path to another drive.
        return None
    return name
