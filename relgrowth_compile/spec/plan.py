"""The plan file, version 1."""

from collections.abc import Mapping
from typing import Annotated, Any, Generic, Literal, TypeVar, get_args

from pydantic import BeforeValidator, PrivateAttr, model_validator

from relgrowth_compile.spec import kinds, limits
from relgrowth_compile.spec.actuals import Actuals
from relgrowth_compile.spec.attachments import Attachments
from relgrowth_compile.spec.document import Document
from relgrowth_compile.spec.fields import (
    NUMERIC,
    Date,
    Duration,
    Flag,
    Fraction,
    FractionOrOne,
    FractionOrZero,
    MetricValue,
    Money,
    Name,
    Paragraphs,
    Positive,
    Section,
    Sentence,
    TestTime,
    TestTimeOrZero,
    is_empty,
    keyword,
    number_in,
    read_flag,
    whole_in,
)
from relgrowth_compile.spec.paths import dig
from relgrowth_compile.spec.source import Source

RiskLevel = Literal["low", "medium", "high"]
RISK_LEVELS: tuple[RiskLevel, ...] = get_args(RiskLevel)
T = TypeVar("T")


class Override(Section):
    """The author's rating of a judgment row."""

    level: Annotated[RiskLevel, keyword(*RISK_LEVELS)] = kinds.assumption(None, description="The author's rating.")
    reason: Sentence = kinds.presentation(description="Why it is right. The document prints it beside both ratings.")


class Risk(Section):
    """The four rows of the risk matrix that rest on judgment."""

    cap_count: Override | None = kinds.assumption(None, default=None, description="The number of opportunities to fix.")
    fix_verification: Override | None = kinds.assumption(
        None, default=None, description="Growth that no test verifies."
    )
    largest_jump: Override | None = kinds.assumption(None, default=None, description="The largest step at a CAP.")
    mode_concentration: Override | None = kinds.assumption(
        None, default=None, description="Intensity that rests on few modes."
    )


class _Range(Section, Generic[T]):
    low: T = kinds.assumption(None, description="The lowest credible value.")
    high: T = kinds.assumption(None, description="The highest credible value.")


class MtbfRange(_Range[TestTime]):
    """A range of MTBF."""


class ReliabilityRange(_Range[Fraction]):
    """A range of reliability."""


class ShareRange(_Range[FractionOrOne]):
    """A range of a share above 0 and up to 1."""


class LossRange(_Range[FractionOrZero]):
    """A range of a share from 0 to below 1."""


class Uncertainty(Section):
    """Triangular ranges that peak at the plan's own values."""

    initial_mtbf: MtbfRange | None = kinds.assumption(
        "higher", default=None, alias="growth.initial_mtbf", description="MI, given or derived."
    )
    initial_reliability: ReliabilityRange | None = kinds.assumption(
        "higher", default=None, alias="growth.initial_reliability", description="RI, given or derived."
    )
    management_strategy: ShareRange | None = kinds.assumption(
        "higher", default=None, alias="growth.management_strategy", description="MS."
    )
    fix_effectiveness: ShareRange | None = kinds.assumption(
        "higher", default=None, alias="growth.fix_effectiveness", description="FEF."
    )
    degradation: LossRange | None = kinds.assumption(
        "lower", default=None, alias="demonstration.degradation", description="Degradation."
    )

    def ranges(self) -> dict[str, tuple[float, float]]:
        """Return each range that is given, by the path of its input."""
        fields = type(self).model_fields
        return {str(fields[name].alias): (ends.low, ends.high) for name, ends in self if ends}


class Subsystem(Section):
    """One subsystem in series."""

    name: Name = kinds.presentation(description="Unique.")
    mtbf: TestTime = kinds.presentation(
        description="The MTBF that is allocated to it, or predicted for it, at maturity."
    )


class Costs(Section):
    """Prices."""

    currency: Name | None = kinds.presentation(default=None, description="A label for money, such as USD.")
    per_test_unit: Money = kinds.presentation(description="The cost of one hour, mile or trial of growth test.")
    per_demonstration_unit: Money | None = kinds.presentation(
        default=None, description="The same in the demonstration, to price options. The default is per_test_unit."
    )
    per_cap: Money = kinds.presentation(description="The cost of one corrective action period.")
    per_fix: Money = kinds.presentation(description="The cost of designing and installing one fix.")
    per_failure: Money = kinds.presentation(description="The support cost of one failure in service.")
    fleet_usage: TestTime = kinds.presentation(description="The fleet's operating time, or trials, over its life.")


class BaselinePhase(Section):
    """A phase as the earlier baseline planned it, and as it was run."""

    name: Name = kinds.evidence(description="The phase.")
    length: TestTime = kinds.evidence(description="Its planned test time.")
    planned: MetricValue = kinds.evidence(
        description="Its planned MTBF or reliability, on average, in its own environment."
    )
    time_run: TestTime | None = kinds.evidence(default=None, description="The test time that was run, if it had begun.")
    failures: Annotated[int, whole_in(0, 10**9), NUMERIC] = kinds.evidence(
        default=0, description="Its relevant failures."
    )


class BaselineDemonstration(Section):
    """The demonstration that was run under the earlier baseline."""

    time: TestTime = kinds.evidence(description="The test time, or trials, that was run.")
    failures: Annotated[int, whole_in(0, limits.FAILURES), NUMERIC] = kinds.evidence(
        description="Its relevant failures."
    )
    passed: Flag = kinds.evidence(description="Its verdict, against the requirement of that baseline.")


class Baseline(Section):
    """An earlier baseline, as it stood when it was replaced."""

    revision: Name | None = kinds.evidence(default=None, description="Its revision.")
    goal: MetricValue = kinds.evidence(description="Its development goal.")
    flag: Annotated[Literal["green", "yellow", "red"], keyword("green", "yellow", "red")] = kinds.evidence(
        description="Its flag."
    )
    outlook: MetricValue = kinds.evidence(description="The final MTBF or reliability of its outlook.")
    carried_over: TestTimeOrZero = kinds.evidence(
        default=0.0,
        description="Its test whose B-modes were found but not yet corrected. The next plan corrects them.",
    )
    phases: tuple[BaselinePhase, ...] = kinds.evidence(
        min_length=1, max_length=limits.PHASES, description="Its phases."
    )
    demonstration: BaselineDemonstration | None = kinds.evidence(
        default=None, description="The result of its demonstration, if that was run."
    )


ModelName = Literal["crow_extended", "pm2", "duane"]
NUMERIC_SECTIONS = ("requirement", "demonstration", "growth", "phases")


class Program(Section):
    """The program that the plan belongs to."""

    name: Name = kinds.presentation(description="The system or program.")
    revision: Name | None = kinds.presentation(
        default=None, description="The plan's revision. It is text, so 1.10 stays 1.10."
    )
    date: Date | None = kinds.presentation(
        default=None, description="The only date that the document prints as its own."
    )


class Requirement(Section):
    """What the system must achieve. Give `mtbf`, or `reliability` for one trial or one mission."""

    mtbf: TestTime | None = kinds.commitment("lower", default=None, description="The required MTBF, MR.")
    reliability: Fraction | None = kinds.commitment(
        "lower",
        default=None,
        description="The required probability that one trial, or with `mission_time` one mission, succeeds.",
    )
    mission_time: TestTime | None = kinds.commitment(
        "lower",
        default=None,
        description="The mission's length. With it, MR = −mission_time/ln(reliability), and the plan is in test time.",
    )
    metric: Name = kinds.commitment(
        None, default="MTBF", description="The measure's name. For a one-shot system the default is reliability."
    )
    unit: Name = kinds.commitment(
        None, default="hours", description="The unit of all test time. For a one-shot system the default is trials."
    )
    confidence: Fraction = kinds.commitment(
        "lower", default=0.8, description="Statistical confidence. It must be given with a demonstration."
    )

    @model_validator(mode="before")
    @classmethod
    def _one_shot_labels(cls, data: Any) -> Any:
        if not is_one_shot({"requirement": data}):
            return data
        labels = {"metric": "reliability", "unit": "trials"}
        return {**data, **{key: label for key, label in labels.items() if is_empty(data.get(key))}}

    @property
    def one_shot(self) -> bool:
        return self.reliability is not None and self.mission_time is None

    @property
    def key(self) -> str:
        """The key that states the requirement."""
        return "mtbf" if self.reliability is None else "reliability"


class DemonstrationResult(Section):
    """The demonstration, as it was run."""

    time: TestTime = kinds.evidence(description="The test time, or trials, that was run. The verdict is for this time.")
    failures: Annotated[int, whole_in(0, limits.FAILURES), NUMERIC] = kinds.evidence(
        description="The failures that were scored as relevant."
    )


class Demonstration(Section):
    """The fixed-length test that the system must pass. Without one, the development goal is the requirement."""

    name: Name = kinds.presentation(default="Demonstration", description="The test's name, such as IOT&E.")
    length: TestTime = kinds.program(description="Test time, or trials.")
    acceptance_probability: Fraction = kinds.commitment(
        "lower", description="The desired probability of acceptance. It sets MR+."
    )
    degradation: FractionOrZero = kinds.assumption(
        "lower", default=0.0, description="The share of MTBF lost from developmental to operational test."
    )
    start: Date | None = kinds.presentation(default=None, description="First day, for the calendar figure.")
    duration: Duration | None = kinds.presentation(
        default=None, description="Calendar length, for the calendar figure."
    )
    result: DemonstrationResult | None = kinds.evidence(default=None, description="Its result, once it has been run.")


class Growth(Section):
    """The growth assumptions. Give MI, `potential_ratio` or `design_margin`; or under duane only `growth_rate`."""

    model: Annotated[ModelName, keyword(*get_args(ModelName), crow="crow_extended")] = kinds.assumption(
        None, default="crow_extended", description="The governing model. For a one-shot system it is pm2."
    )
    management_strategy: FractionOrOne | None = kinds.assumption(
        "higher",
        default=None,
        description="MS: the share of the initial failure intensity that will be addressed. Optional under duane.",
    )
    fix_effectiveness: FractionOrOne | None = kinds.assumption(
        "higher",
        default=None,
        description="FEF: the average share of a mode's intensity that its correction removes. Optional under duane.",
    )
    initial_mtbf: TestTime | None = kinds.assumption(
        "higher", default=None, description="MI: the MTBF on entering the first phase."
    )
    initial_reliability: Fraction | None = kinds.assumption(
        "higher", default=None, description="RI: a one-shot system's reliability on entering."
    )
    potential_ratio: Fraction | None = kinds.assumption(
        "lower", default=None, description="MG/MGP, from which MI is derived."
    )
    design_margin: Annotated[float, number_in(1.000001, 100), NUMERIC] | None = kinds.assumption(
        "higher", default=None, description="MGP/MG, from which MI is derived."
    )
    discovery_beta: Fraction | None = kinds.assumption(
        "lower", default=None, description="Crow extended discovery β. Solved for when absent."
    )
    pm2_beta: Annotated[float, number_in(1e-15, 1e6), NUMERIC] | None = kinds.assumption(
        "higher", default=None, description="PM2's discovery rate β, for each unit of test. Solved for when absent."
    )
    growth_rate: Fraction | None = kinds.assumption(
        "higher", default=None, description="The Duane growth rate α. Solved for when absent."
    )
    initial_time: TestTime | None = kinds.assumption(
        "lower", default=None, description="The Duane t1. The default is the first phase's length."
    )
    round_up: Flag = kinds.assumption(
        "higher", default=False, description="Round MR+ and a derived MI up to whole units."
    )
    goal_mtbf: TestTime | None = kinds.commitment(
        "lower", default=None, description="A contracted goal, in place of the derived MG."
    )
    goal_reliability: Fraction | None = kinds.commitment(
        "lower", default=None, description="A one-shot system's contracted goal."
    )
    allow_shortfall: Flag = kinds.assumption(
        "higher",
        default=False,
        description="MG at or over MGP is a warning, and the curve runs at the forecast's rate.",
    )


class Cap(Section):
    """A corrective action period."""

    name: Name | None = kinds.presentation(default=None, description="Its name. The default is CAP and its number.")
    duration: Duration | None = kinds.program(default=None, description="Calendar length.")


def _cap(value: object) -> object:
    if value is None or isinstance(value, Mapping | Cap):
        return value
    return {} if read_flag(value) else None


class Phase(Section):
    """One developmental test event."""

    name: Name = kinds.presentation(description="Unique. It identifies the phase across revisions.")
    length: TestTime | None = kinds.program(
        default=None, description="This phase's own test time, not cumulative. Optional where its resources give it."
    )
    start: Date | None = kinds.program(
        default=None, description="First day. The default is the end of the previous phase and its CAP."
    )
    duration: Duration | None = kinds.program(
        default=None, description="Calendar length, in days, weeks, months or years."
    )
    cap: Annotated[Cap | None, BeforeValidator(_cap, json_schema_input_type=Cap | bool | str | None)] = kinds.program(
        default=None, description="A corrective action period follows: true, or its name and duration."
    )
    fix_during_test: Flag = kinds.program(
        default=False, description="Corrective actions are made during test (test-analyze-fix-test)."
    )
    lag: TestTimeOrZero | None = kinds.assumption(
        "lower",
        default=None,
        description="Modes found in this much test, at the end of the phase, miss its corrective actions.",
    )
    fix_delay: Duration | None = kinds.assumption(
        "lower", default=None, description="Calendar time from finding a mode to correcting it. Not with lag."
    )
    environment: Annotated[
        Literal["developmental", "operational"],
        keyword("developmental", "operational", dt="developmental", ot="operational"),
    ] = kinds.program(
        default="developmental", description="An operational phase is also shown, and judged, after degradation."
    )
    target: MetricValue | None = kinds.commitment(
        "lower",
        default=None,
        description="The author's committed MTBF or reliability for the phase, in place of the model's.",
    )
    units: Annotated[int, whole_in(1, 1_000_000), NUMERIC] | None = kinds.program(
        default=None, description="Units under test."
    )
    hours_per_week: Annotated[float, number_in(0.001, 168), NUMERIC] | None = kinds.program(
        default=None, description="Scheduled test hours a week, for each unit."
    )
    efficiency: FractionOrOne | None = kinds.program(
        default=None,
        description="The share of scheduled hours that count as test. Needed with hours_per_week; 50% is typical.",
    )
    usage_per_hour: Positive | None = kinds.program(
        default=None,
        description="Miles, rounds or trials in one hour of test. Needed with hours_per_week unless the unit is hours.",
    )


def _rationale(value: object) -> object:
    return {key: text for key, text in value.items() if not is_empty(text)} if isinstance(value, Mapping) else value


class Plan(Section):
    """A reliability growth plan."""

    spec_version: Annotated[Literal[1], whole_in(1, 1)] = kinds.presentation(
        description="The version of this file format."
    )
    extends: Sentence | None = kinds.presentation(
        default=None,
        exclude=True,
        description="A file whose keys this plan takes before its own, relative to this one.",
    )
    program: Program = kinds.presentation(description="The program's name, and the plan's revision and date.")
    requirement: Requirement = kinds.commitment(None, description="What the system must achieve.")
    demonstration: Demonstration | None = kinds.program(default=None, description="The test that the system must pass.")
    growth: Growth = kinds.assumption(None, description="The growth assumptions.")
    phases: tuple[Phase, ...] = kinds.program(
        min_length=1, max_length=limits.PHASES, description="The test phases, in order."
    )
    rationale: Annotated[dict[str, Paragraphs], BeforeValidator(_rationale)] = kinds.presentation(
        default_factory=dict, description="Why each assumption is believed, keyed by its path."
    )
    risk: Risk = kinds.assumption(
        None, default_factory=Risk, description="The author's own ratings of the four judgment rows."
    )
    uncertainty: Uncertainty = kinds.assumption(
        None, default_factory=Uncertainty, description="Ranges of inputs, for the outlook and the simulation."
    )
    actuals: Actuals | None = kinds.evidence(default=None, description="The failure log so far.")
    baselines: tuple[Baseline, ...] = kinds.evidence(
        default=(), max_length=20, description="Earlier baselines and their results, the oldest first."
    )
    subsystems: tuple[Subsystem, ...] = kinds.presentation(
        default=(),
        max_length=limits.SUBSYSTEMS,
        description="Subsystems in series, among which test time is allocated.",
    )
    costs: Costs | None = kinds.presentation(
        default=None, description="Prices, to set the growth program against the support that it saves."
    )
    document: Document = kinds.presentation(
        default_factory=Document, description="Form, narrative and markings of the document."
    )

    _source: Source = PrivateAttr(default_factory=Source)
    _attachments: Attachments = PrivateAttr(default_factory=Attachments)

    @model_validator(mode="before")
    @classmethod
    def _one_shot_model(cls, data: Any) -> Any:
        growth = dig(data, "growth")
        if is_one_shot(data) and isinstance(growth, Mapping) and is_empty(growth.get("model")):
            return {**data, "growth": {**growth, "model": "pm2"}}
        return data

    @property
    def source(self) -> Source:
        """Where the plan's values stand in its file."""
        return self._source

    @property
    def attachments(self) -> Attachments:
        """The files that the plan names."""
        return self._attachments

    @property
    def degradation(self) -> float:
        return self.demonstration.degradation if self.demonstration else 0.0

    @property
    def carried_over(self) -> float:
        """The test, under the baseline that this plan replaces, whose failure modes await corrective action."""
        return self.baselines[-1].carried_over if self.baselines else 0.0

    @property
    def may_exceed_potential(self) -> bool:
        """Whether a goal above the growth potential is only a finding: a new baseline must be able to say so."""
        rated = self.growth.pm2_beta or self.growth.discovery_beta or self.growth.growth_rate
        return self.growth.allow_shortfall or bool(self.baselines and rated)

    def data(self) -> dict[str, Any]:
        """Return the plan as plain data, with defaults filled in and absent keys left out."""
        return self.model_dump(mode="json", exclude_none=True, by_alias=True)

    def bare(self) -> "Plan":
        """Return only the parts that the goals and the curves depend on."""
        return Plan.model_construct(
            None, **{key: getattr(self, key) for key in ("spec_version", "program", "baselines", *NUMERIC_SECTIONS)}
        )

    def attach(self, source: Source, attachments: Attachments) -> "Plan":
        """Return this plan, tied to the file that it came from and the files that it names."""
        plan = self.model_copy()
        plan._source, plan._attachments = source, attachments
        return plan


def is_one_shot(data: object) -> bool:
    requirement = dig(data, "requirement")
    return not is_empty(dig(requirement, "reliability")) and is_empty(dig(requirement, "mission_time"))
