"""The derived plan: the compiler's intermediate form."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Literal

from pydantic import ValidationError

from relgrowth_compile.compiler.narrative import CompiledNarrative
from relgrowth_compile.derive.curves import Curves, forecast_curves
from relgrowth_compile.derive.models import MODELS, ModelFigures
from relgrowth_compile.derive.phases import PhaseRow
from relgrowth_compile.derive.resources import Allocation, CostBalance
from relgrowth_compile.derive.risk_matrix import RiskRow
from relgrowth_compile.derive.solved_plan import SolvedPlan, solve
from relgrowth_compile.derive.summary import Assumption, DemonstrationDesign, Goals, ModelResult
from relgrowth_compile.forecast.forecast import Forecast, GrowthCurves, forecast_of
from relgrowth_compile.forecast.outlook import Outlook, outlook_of
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.measures import Measure, measure_of
from relgrowth_compile.results.record import Record
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.decoding import decode
from relgrowth_compile.spec.diagnostics import file_error
from relgrowth_compile.spec.files import read_input
from relgrowth_compile.spec.plan import Plan
from relgrowth_compile.spec.source import Assignment
from relgrowth_compile.spec.versions import PLAN_FORMAT, Data, Format
from relgrowth_compile.tracking.baselines import EarlierBaseline
from relgrowth_compile.tracking.status import Tracking, runs_of

DERIVED_FORMAT = Format("derived_version", current=1, migrations={})


class DerivedPlan(Record):
    """Everything that follows from a plan."""

    derived_version: Literal[1] = 1
    tool_version: str
    input_hash: str
    """SHA-256 of the plan's meaning and of the files that it names. Comments and spelling do not enter it."""
    goals: Goals
    demonstration: DemonstrationDesign | None
    forecast: Forecast
    outlook: Outlook
    phases: tuple[PhaseRow, ...]
    models: ModelFigures
    outcomes: tuple[ModelResult, ...]
    """Where each model that can be fitted ends this plan."""
    risks: tuple[RiskRow, ...]
    findings: tuple[Finding, ...]
    assumptions: tuple[Assumption, ...]
    tracking: Tracking | None
    baselines: tuple[EarlierBaseline, ...] = ()
    subsystems: Allocation | None
    costs: CostBalance | None
    prose: CompiledNarrative
    plan: Plan
    """The inputs, with defaults filled in."""
    files: dict[str, str]
    """SHA-256 of each file that the plan names, by the path of its key."""
    curves: Curves
    what_if: tuple[Assignment, ...] = ()
    """Each value that `--set` put in place of the file's."""

    @property
    def measure(self) -> Measure:
        return measure_of(self.plan.requirement)

    @property
    def expected(self) -> Outlook:
        """The outlook, by the name that a house style's copy of a 1.1.0 template uses."""
        return self.outlook

    def solved(self) -> SolvedPlan:
        """Solve its plan again, with its test results. That needs none of the plan's files."""
        return replace(solve(self.plan), runs=runs_of(self.tracking.phases) if self.tracking else ())

    @property
    def compared(self) -> tuple[ModelResult, ...]:
        """The governing model's outcome, and then those of the models with failure modes, which cross-check it."""
        governing = self.plan.growth.model
        shown = (outcome for outcome in self.outcomes if outcome.model == governing or MODELS[outcome.model].has_modes)
        return tuple(sorted(shown, key=lambda outcome: outcome.model != governing))


def load_derived(path: str | Path) -> DerivedPlan:
    """Read a stored derived plan, of this format version or an earlier one."""
    name, mend = str(path), "compile its plan again"
    try:
        data = json.loads(decode(read_input(Path(path), limits.LOG_BYTES), name))
    except (ValueError, RecursionError) as error:
        raise file_error(name, "syntax", "this is not valid JSON", mend, getattr(error, "lineno", 1)) from error
    data, problem = DERIVED_FORMAT.upgrade(data if isinstance(data, dict) else {})
    if not problem and isinstance(data.get("plan"), dict):
        data["plan"], problem = PLAN_FORMAT.upgrade(data["plan"])
    if problem:
        raise file_error(name, problem.code, problem.message, problem.mend if problem.code == "newer-version" else mend)
    try:
        return DerivedPlan.model_validate(data if "outlook" in data else _with_later_answers(data))
    except ValidationError as error:
        where = ".".join(map(str, error.errors()[0]["loc"]))
        raise file_error(name, "not-a-derived-plan", f"this derived plan is damaged at {where}", mend) from error


def _with_later_answers(data: Data) -> Data:
    """Add what releases 1.0.0 and 1.1.0 did not store. It follows from the plan's inputs and its results by phase."""
    if not all(isinstance(data.get(key), dict) for key in ("plan", "goals", "curves")):
        return data
    solved, tracking = solve(Plan.model_validate(data["plan"])), data.get("tracking")
    runs = runs_of(Tracking.model_validate(tracking).phases) if tracking else ()
    if not all(run.name in {phase.name for phase in solved.plan.phases} and run.time > 0 for run in runs):
        return data
    curves = GrowthCurves.as_forecast(solved)
    goals = {"goal_assumed": solved.goal_assumed, "above_potential": not solved.parameters.goal_reachable}
    return {
        "forecast": forecast_of(curves),
        **data,
        "outlook": outlook_of(replace(solved, runs=runs)),
        "goals": goals | data["goals"],
        "curves": {"forecast": forecast_curves(solved, curves.models), **data["curves"]},
    }
