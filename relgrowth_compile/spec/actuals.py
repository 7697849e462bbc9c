"""A plan's `actuals` key: where its failure log is, and how to read it."""

from typing import Annotated, Literal, get_args

from pydantic import BeforeValidator, WithJsonSchema

from relgrowth_compile.spec import kinds
from relgrowth_compile.spec.fields import NUMERIC, Date, Flag, Name, Section, Sentence, TestTime, keyword, whole_in

Meaning = Literal["failure", "end", "start", "success", "non_relevant", "ignore", "fix", "phase_end", "analysis_point"]
ClockChoice = Literal["own_age", "equivalent", "side_by_side", "in_turn", "meters", "calendar"]
LayoutName = Literal[
    "events",
    "spans",
    "units",
    "system_rows",
    "system_columns",
    "meters",
    "intervals",
    "lengths",
    "modes",
    "trials",
    "batches",
]
DateOrder = Literal["day_first", "month_first"]
Gaps = Literal["no_failures", "unobserved"]

Names = Annotated[
    tuple[Name, ...],
    BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value]),
    WithJsonSchema(
        {"type": ["array", "string", "number", "boolean"], "items": {"type": ["string", "number", "boolean"]}},
        mode="validation",
    ),
]
"""One name, or a list of them."""


class Columns(Section):
    """The log's own header for each column whose name is not a usual one. `none` leaves a role out."""

    time: Name | None = kinds.evidence(default=None, description="Cumulative test time.")
    date: Name | None = kinds.evidence(default=None, description="The date or timestamp of the event.")
    event: Name | None = kinds.evidence(default=None, description="What the row records: a failure, an end or a start.")
    system: Name | None = kinds.evidence(
        default=None, description="The unit under test, where times are each unit's own."
    )
    mode: Name | None = kinds.evidence(default=None, description="The failure mode.")
    mode_class: Name | None = kinds.evidence(default=None, alias="class", description="A, BC or BD.")
    fef: Name | None = kinds.evidence(default=None, description="The mode's fix effectiveness.")
    fix_time: Name | None = kinds.evidence(
        default=None, description="When the mode's corrective action was implemented."
    )
    relevant: Name | None = kinds.evidence(default=None, description="The scoring: relevant or not.")
    count: Name | None = kinds.evidence(default=None, description="Failures at exactly the row's time.")
    start: Name | None = kinds.evidence(default=None, description="Start of an interval, or of a system's observation.")
    end: Name | None = kinds.evidence(default=None, description="End of an interval, or of a system's observation.")
    length: Name | None = kinds.evidence(default=None, description="Length of an interval, in a grouped log.")
    failures: Name | None = kinds.evidence(default=None, description="Failures in an interval or batch.")
    cumulative_failures: Name | None = kinds.evidence(default=None, description="The running total of failures.")
    first: Name | None = kinds.evidence(default=None, description="A mode's first occurrence, in a summary by mode.")
    trials: Name | None = kinds.evidence(default=None, description="Trials in a batch, in a one-shot log.")
    cumulative_trials: Name | None = kinds.evidence(default=None, description="The running total of trials.")
    successes: Name | None = kinds.evidence(default=None, description="Successes in a batch.")
    result: Name | None = kinds.evidence(default=None, description="Success or failure, with a row for each trial.")
    configuration: Name | None = kinds.evidence(default=None, description="The configuration that a trial tested.")
    phase: Name | None = kinds.evidence(default=None, description="The phase that the row belongs to.")
    times: Names = kinds.evidence(default=(), description="The columns of times, in a layout that has several.")
    time_of_day: Name | None = kinds.evidence(default=None, description="The time of day, beside the date.")
    trial: Name | None = kinds.evidence(default=None, description="The trial's number, with a row for each trial.")
    non_relevant: Name | None = kinds.evidence(default=None, description="A mark on each failure that does not count.")


ROLES = tuple(field.alias or name for name, field in Columns.model_fields.items())
"""What a column can be mapped to."""


class Actuals(Section):
    """Test results so far."""

    file: Sentence = kinds.evidence(description="The failure log (CSV, TSV or XLSX), relative to the plan.")
    through: TestTime | None = kinds.evidence(default=None, description="The cumulative test time that the log covers.")
    phase_ends: dict[Name, TestTime] = kinds.evidence(
        default_factory=dict, description="By phase name, the cumulative test time at which the phase really ended."
    )
    modes: Sentence | None = kinds.evidence(default=None, description="A table of mode and fef, relative to the plan.")
    readings: Sentence | None = kinds.evidence(
        default=None, description="A table of dated meter readings for each system, relative to the plan."
    )
    exact: Flag = kinds.evidence(
        default=False, description="Guess nothing: every column is named or ignored. `track --pin` writes such keys."
    )
    layout: Annotated[LayoutName, keyword(*get_args(LayoutName))] | None = kinds.evidence(
        default=None, description="What each row of the log is."
    )
    systems: Annotated[int, whole_in(1, 1_000_000), NUMERIC] | None = kinds.evidence(
        default=None,
        description="The fleet's size, where some systems have no row. Those with no end share the rest of `through`.",
    )
    columns: Columns = kinds.evidence(
        default_factory=Columns, description="Headers that are not recognized by themselves."
    )
    ignore: Names = kinds.evidence(default=(), description="Headers of columns that have no bearing on the analysis.")
    values: dict[Name, Annotated[Meaning, keyword(*get_args(Meaning))]] = kinds.evidence(
        default_factory=dict, description="What each word or code of the event column means. `*` is every other."
    )
    where: dict[Name, Names] = kinds.evidence(
        default_factory=dict, description="By header, the values that a failure must have to be counted."
    )
    exclude: dict[Name, Names] = kinds.evidence(
        default_factory=dict, description="By header, the values that leave a failure out."
    )
    clock: Annotated[ClockChoice, keyword(*get_args(ClockChoice))] | None = kinds.evidence(
        default=None, description="How time is measured, for several systems or a dated log."
    )
    start: Date | None = kinds.evidence(default=None, description="The date on which the test began, for a dated log.")
    end: Date | None = kinds.evidence(default=None, description="The date that a dated log runs to.")
    between: Flag = kinds.evidence(
        default=False, description="The log's times are times between failures, not cumulative."
    )
    gaps: Annotated[Gaps, keyword(*get_args(Gaps))] | None = kinds.evidence(
        default=None, description="What the intervals that a grouped log leaves out stand for."
    )
    sheet: Name | None = kinds.evidence(
        default=None, description="The worksheet to read, where a workbook has several logs."
    )
    decimal: Annotated[Literal["point", "comma"], keyword("point", "comma")] | None = kinds.evidence(
        default=None, description="The decimal mark, where the log's own numbers do not show it."
    )
    dates: Annotated[DateOrder, keyword(*get_args(DateOrder))] | None = kinds.evidence(
        default=None, description="The order of day and month, where the log's own dates do not show it."
    )
