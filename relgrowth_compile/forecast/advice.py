"""Options for reducing risk: the smallest changes that address each target, judged on the same system."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Literal

from pydantic import JsonValue

from relgrowth_compile.derive.findings import find
from relgrowth_compile.derive.risk_matrix import RISK_RULES, RiskChange, rank, rate_risks, rating_changes
from relgrowth_compile.derive.solved_plan import SolvedPlan, solve, uncertain_inputs
from relgrowth_compile.forecast.forecast import AssumedSystem, ForecastFigures, GrowthCurves
from relgrowth_compile.forecast.outlook import DoubtedSystem, OutlookFigures, UpdatedSystem, drift_of, priors_of
from relgrowth_compile.forecast.pricing import Priced, priced, program_cost
from relgrowth_compile.forecast.risk_options import OPTION_KINDS, Adjustment, Edits, OptionKind
from relgrowth_compile.forecast.trade import Trade
from relgrowth_compile.formatting import compare, listed, percent, round_toward
from relgrowth_compile.results.record import Record
from relgrowth_compile.results.verdict import Verdict
from relgrowth_compile.spec.diagnostics import InputError
from relgrowth_compile.spec.edits import PlanEditor, edited
from relgrowth_compile.spec.source import Assignment

_NOT_NEWS = ("goal-not-met", "cumulative-lengths")
"""A missed goal is in the option's own figures, and lengths that we chose are not mistyped."""


class Edit(Record):
    """A null value removes the key. A mapping under a new `phases[name]` appends a phase."""

    path: str
    value: JsonValue


class PlanFigures(Record):
    """A plan's figures, as planned."""

    goal_met: bool
    development_goal: float
    initial: float
    final: float
    acceptance_probability: float | None

    @staticmethod
    def of(solved: SolvedPlan) -> "PlanFigures":
        metric = solved.measure.from_scale
        return PlanFigures(
            goal_met=solved.goal_met,
            development_goal=metric(solved.parameters.goal),
            initial=metric(solved.parameters.initial),
            final=metric(solved.final),
            acceptance_probability=solved.acceptance,
        )


class RiskOption(Priced):
    """One change that raises the forecast or the outlook to its objective, meets the goal, or brings a risk to low."""

    target: str
    """`forecast` or, where there are results, `outlook`; `goal`; or a risk id."""
    kind: str
    group: Literal["program", "assumption"]
    """A change to an assumption, or one that only raises a derived MI, needs evidence."""
    summary: str
    changes: tuple[Edit, ...]
    before: PlanFigures
    after: PlanFigures
    forecast: ForecastFigures
    """On the same system, but for the assumption that the option changes."""
    outlook: OutlookFigures
    """Likewise."""
    better: tuple[RiskChange, ...]
    """Other ratings that fall."""
    worse: tuple[RiskChange, ...]
    new_warnings: tuple[str, ...]


class UnaddressedTarget(Record):
    """A target that no single change addresses."""

    target: str
    reason: str


class Advice(Record):
    """Options by target: changes to the program, by cost where it is given, and then changes to an assumption."""

    targets: tuple[str, ...]
    remedies: tuple[RiskOption, ...]
    unmended: tuple[UnaddressedTarget, ...]
    trade: Trade | None
    forecast: ForecastFigures
    """Before any change. It does not use the plan's test results."""
    outlook: OutlookFigures
    """Before any change."""
    judged_by: Literal["forecast", "outlook"]
    """The outlook where the plan has test results."""
    result: Verdict | None = None
    """The demonstration's result. Once it has one, no change to the plan can alter it, so there are no targets."""
    what_if: tuple[Assignment, ...] = ()
    """Each value that `--set` put in place of the file's."""


def advice_for(solved: SolvedPlan, trade: Trade | None, give_way: Callable[[], None] = lambda: None) -> Advice:
    """`give_way` is called before each trial, so that a caller with more urgent work can hold the search there."""
    search = _Search(solved, give_way)
    targets: list[str] = [search.judge] * (compare(search.now[-1], search.objective) < 0)
    targets += ["goal"] * (not solved.goal_met) + [row.id for row in rate_risks(solved) if rank(row.level)]
    if solved.verdict:
        targets = []
    # Results show the system as it is, so an assumption is no longer something that the program can choose.
    usable = [kind for kind in OPTION_KINDS if kind.group == "program" or not solved.runs]
    options, unaddressed = [], []
    for target in targets:
        kinds = [kind for kind in usable if target in kind.targets]
        found = [option for kind in kinds if (option := search.option(target, kind))]
        options += sorted(found, key=lambda option: (option.group != "program", option.cost_rank))
        if not found:
            unaddressed.append(UnaddressedTarget(target=target, reason=search.why_not(target, kinds)))
    return Advice(
        targets=tuple(targets),
        remedies=tuple(options),
        unmended=tuple(unaddressed),
        trade=trade,
        forecast=ForecastFigures.of(search.system.assumed.curves_on(solved)),
        outlook=search.system.on(solved).figures,
        judged_by=search.judge,
        result=solved.verdict,
        what_if=solved.plan.source.what_if,
    )


def _result(figures: GrowthCurves | UpdatedSystem) -> float:
    """Return the probability of acceptance or, without a demonstration, the final MTBF."""
    acceptance = figures.acceptance if isinstance(figures, GrowthCurves) else figures.probability
    return figures.final if acceptance is None else acceptance


def _meets(solved: SolvedPlan, target: str) -> bool:
    if target == "goal":
        return solved.goal_met
    rule, value = RISK_RULES[target], RISK_RULES[target].value(solved)
    return value is not None and rule.rate(value) == "low"


@dataclass
class _Search:
    solved: SolvedPlan
    give_way: Callable[[], None]
    tried: dict[str, SolvedPlan | InputError] = field(default_factory=dict)

    def __post_init__(self) -> None:
        solved, demonstration = self.solved, self.solved.plan.demonstration
        self.editor, self.system = PlanEditor(solved.plan.bare()), DoubtedSystem.of(solved)
        self.judge: Literal["forecast", "outlook"] = "outlook" if solved.runs else "forecast"
        self.now = list(self._results(self.system, solved))
        self.objective = demonstration.acceptance_probability if demonstration else solved.parameters.goal
        self.warned = {(finding.code, finding.path) for finding in find(solved) if finding.severity == "warning"}

    def option(self, target: str, kind: OptionKind) -> RiskOption | None:
        if getattr(self.solved.plan.risk, target, None):
            return None
        found = [
            (adjustment, value)
            for adjustment in kind.adjustments(self.solved)
            if (value := self._smallest(adjustment, target, kind)) is not None
        ]
        found.sort(key=lambda pair: pair[0].cost(pair[1]) if pair[0].cost else abs(pair[1] - pair[0].start))
        checked = (self._checked(target, kind, each.describe(value), each.edits(value)) for each, value in found)
        return next(filter(None, checked), None)

    def why_not(self, target: str, kinds: list[OptionKind]) -> str:
        if getattr(self.solved.plan.risk, target, None):
            return "its rating is the author's own, so no change to the plan moves it"
        if not kinds:
            return "it rates an assumption, and a lower one would lower the forecast; support it with evidence"
        trials = [
            self._try(adjustment.edits(adjustment.rounded(rung)))
            for kind in kinds
            for adjustment in kind.adjustments(self.solved)
            for rung in adjustment.ladder
        ]
        valid, rule = [trial for trial in trials if isinstance(trial, SolvedPlan)], RISK_RULES.get(target)
        if target != self.judge and any(_meets(trial, target) for trial in valid):
            lowered = "the forecast" + " or the outlook" * bool(self.solved.runs)
            return f"each single change that addresses it would lower {lowered}"
        reason = f"it is not addressed by {listed([kind.title for kind in kinds], 'or')} alone"
        if target == "outlook" and valid:
            best = max(_result(self.system.on(trial)) for trial in valid)
            measure = self.solved.measure
            shown = percent(best) if self.solved.test else measure.amount(measure.from_scale(best))
            reason += f"; the best that was found is {shown}"
        if rule and (values := [value for value in map(rule.value, valid) if value is not None]):
            best = (max if target == "cap_count" else min)(values)
            reason += f"; the best that was found is {rule.show(best)}, and low is {rule.bands()[0]}"
        if any(isinstance(trial, InputError) and trial.diagnostics[0].code == "goal-unreachable" for trial in trials):
            reason += "; a larger change puts the goal above the growth potential"
        return reason

    def _try(self, edits: Edits) -> SolvedPlan | InputError:
        self.give_way()
        key = repr(edits)
        if key not in self.tried:
            try:
                self.tried[key] = replace(solve(self.editor.edited(edits)), runs=self.solved.runs)
            except InputError as error:
                self.tried[key] = error
        return self.tried[key]

    def _results(self, system: DoubtedSystem, trial: SolvedPlan) -> Iterator[float]:
        """Give the forecast's result and then, where there are test results, the outlook's."""
        yield _result(system.assumed.curves_on(trial))
        if trial.runs:
            yield _result(system.on(trial))

    def _same_system(self, kind: OptionKind, trial: SolvedPlan) -> DoubtedSystem:
        """Return this plan's system, but for the assumption that a change is to."""
        if kind.group == "program":
            return self.system
        assumed, parameters = self.system.assumed, trial.parameters
        initial = max(assumed.initial, parameters.initial)
        assumed = replace(
            assumed, initial=initial, strategy=parameters.strategy, effectiveness=parameters.effectiveness
        )
        return replace(self.system, assumed=assumed)

    def _price(self, kind: OptionKind, after: SolvedPlan) -> Priced:
        *_, result = self._results(self._same_system(kind, after), after)
        points = 100 * (result - self.now[-1] if after.test else result / self.now[-1] - 1)
        costs = (
            program_cost(
                self.solved.plan.costs if kind.priced else None,
                self.system.assumed.curves_on(replace(plan, inputs=plan.as_run)),
                plan.test.length if plan.test else 0.0,
            )
            for plan in (self.solved, after)
        )
        return priced(points, *costs)

    def _addresses(self, trial: SolvedPlan, target: str, kind: OptionKind) -> bool:
        """Whether a changed plan meets a target and lowers no answer, on the same system and as it will compile."""
        if target != self.judge and not _meets(trial, target):
            return False
        least = [*self.now[:-1], self.objective if target == self.judge else self.now[-1]]
        # More test adds drift to a plan's own outlook, so that one is held only to the objective.
        own = DoubtedSystem(AssumedSystem.of(trial), self.system.priors, drift_of(trial))
        pairs = chain(
            zip(least, self._results(self._same_system(kind, trial), trial), strict=True),
            zip(least if target == self.judge else least[:1], self._results(own, trial), strict=False),
        )
        return all(compare(result, needed) >= 0 for needed, result in pairs)

    def _smallest(self, adjustment: Adjustment, target: str, kind: OptionKind) -> float | None:
        """Climb to the first rung that addresses the target or breaks the plan, and close in on that point."""

        def ends_search(value: float) -> bool:
            trial = self._try(adjustment.edits(value))
            return isinstance(trial, InputError) or self._addresses(trial, target, kind)

        near = adjustment.start
        for rung in map(adjustment.rounded, adjustment.ladder):
            if ends_search(rung):
                far = rung
                while (middle := adjustment.rounded((near + far) / 2)) not in (near, far):
                    near, far = (near, middle) if ends_search(middle) else (middle, far)
                return far if isinstance(self._try(adjustment.edits(far)), SolvedPlan) else None
            near = rung
        return None

    def _checked(self, target: str, kind: OptionKind, summary: str, edits: Edits) -> RiskOption | None:
        """Apply the edits to the whole plan, and report what they do."""
        trial = self._try(edits)
        assert isinstance(trial, SolvedPlan)
        edits = edits | dict(_stretched_ranges(self.solved, trial))
        try:
            after = replace(solve(edited(self.solved.plan, edits)), runs=self.solved.runs)
        except InputError:
            return None
        moves = [move for move in rating_changes(rate_risks(self.solved), rate_risks(after)) if move.id != target]
        warnings = [
            item for item in find(after) if item.severity == "warning" and (item.code, item.path) not in self.warned
        ]
        system = self._same_system(kind, after)
        system = replace(system, priors=priors_of(after)) if kind.group == "assumption" else system
        option = RiskOption(
            **dict(self._price(kind, after)),
            target=target,
            kind=kind.id,
            group=kind.group,
            summary=summary,
            changes=tuple(Edit(path=path, value=value) for path, value in edits.items()),
            before=PlanFigures.of(self.solved),
            after=PlanFigures.of(after),
            forecast=ForecastFigures.of(system.assumed.curves_on(after)),
            outlook=system.on(after).figures,
            better=tuple(move for move in moves if move.direction < 0),
            worse=tuple(move for move in moves if move.direction > 0),
            new_warnings=tuple(finding.message for finding in warnings if finding.code not in _NOT_NEWS),
        )
        return option if self._addresses(after, target, kind) else None


def _stretched_ranges(before: SolvedPlan, after: SolvedPlan) -> Iterator[tuple[str, JsonValue]]:
    """Keep each range of uncertainty around its input's new value."""
    values = uncertain_inputs(after.plan, after.inputs)
    for path, (low, high) in before.plan.uncertainty.ranges().items():
        if (value := values[path]) is not None and not low <= value <= high:
            ends = min(low, round_toward(value, -1, 6)), max(high, round_toward(value, +1, 6))
            yield f"uncertainty.{path}", {"low": ends[0], "high": ends[1]}
