"""A plan's tables as unrounded data, under the names that the JSON uses."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.compiler.studies import Study
from relgrowth_compile.results.record import Record
from relgrowth_compile.results.table import Cell, Table

FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")
_FIRST_COLUMNS = {
    "assumptions": "path value origin rationale",
    "criteria": "event entrance exit",
    "failure-modes": "name class failures share first_time fef remaining_intensity",
    "findings": "code severity message path mend row",
    "phases": "name length start end lag fixed_through cap fix_during_test environment at_start at_end after_fixes "
    "target operational_at_start operational_at_end expected_failures max_failures expected_modes new_modes "
    "new_mode_rate share_surfaced days first_day last_day cap_last_day weekly_rate hours_per_unit systematic_share",
    "remedies": "target kind group summary before.goal_met before.development_goal before.initial before.final "
    "before.acceptance_probability after.goal_met after.development_goal after.initial after.final "
    "after.acceptance_probability forecast.final forecast.acceptance_probability",
    "results": "name start time_run complete failures expected_failures max_failures planned observed.value "
    "observed.lower observed.upper status",
    "risks": "id value level computed_level override_reason",
    "sensitivity": "path planned worse.value worse.final worse.acceptance_probability better.value better.final "
    "better.acceptance_probability range_given break_even even_odds",
    "simulation": "name after_fixes.p10 after_fixes.p50 after_fixes.p90 fixes.p10 fixes.p50 fixes.p90",
    "subsystems": "name mtbf failure_share first_multiple dropped test_time multiple",
    "trade": "max_failures length demonstration_goal development_goal initial acceptance_probability",
}
"""Released columns keep their places, whatever the order of a record's fields. Any new column follows them."""


def tables_of(derived: DerivedPlan, study: Study) -> list[Table]:
    """Return each table that this plan has rows for."""
    tracking, simulation, trade = derived.tracking, study.simulation, study.trade
    tables = [
        _figures("goals", derived.goals),
        _figures("demonstration", derived.demonstration),
        _figures("forecast", derived.forecast),
        _records("assumptions", derived.assumptions),
        _records("phases", derived.phases),
        _figures("models", derived.models),
        _records("risks", derived.risks),
        _records("findings", derived.findings),
        Table.of(("true_level", "acceptance_probability"), derived.curves.operating_characteristic, name="oc-curve"),
        _records("trade", trade.options if trade else ()),
        _records("forecast-trade", trade.forecast.options if trade else ()),
        _records("outlook-trade", trade.outlook.options if trade and trade.outlook else ()),
        _records("alternatives", trade.alternatives.tests if trade and trade.alternatives else ()),
        _records("simulation", simulation.phases if simulation else ()),
        _records("forecast-simulation", simulation.forecast.phases if simulation else ()),
        _records("sensitivity", study.sensitivity.swings),
        _records("forecast-sensitivity", study.forecast_sensitivity.swings),
        _records("remedies", study.advice.remedies),
        _records("results", tracking.phases if tracking else ()),
        _figures("outlook", derived.outlook),
        _figures("log-analysis", tracking and tracking.log),
        _records("failure-modes", tracking.log.modes if tracking else ()),
        _records("criteria", derived.prose.criteria),
        _records("subsystems", derived.subsystems.subsystems if derived.subsystems else ()),
        _figures("costs", derived.costs),
    ]
    return [table for table in tables if table.rows]


def _figures(name: str, record: Record | None) -> Table:
    pairs = _cells(record.model_dump()) if record else ()
    return Table.of(("figure", "value"), [pair for pair in pairs if pair[1] is not None], name=name)


def _records(name: str, records: Sequence[Record]) -> Table:
    rows = [dict(_cells(record.model_dump())) for record in records]
    header = list(dict.fromkeys([*_FIRST_COLUMNS.get(name, "").split(), *(key for row in rows for key in row)]))
    return Table.of(header, [[row.get(key) for key in header] for row in rows], name=name)


def _cells(data: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, Cell]]:
    for key, value in data.items():
        if isinstance(value, Mapping):
            yield from _cells(value, f"{above}{key}.")
        elif not isinstance(value, tuple | list):
            yield above + key, value


def to_csv(table: Table, banner: str | None, notice: str | None = None) -> bytes:
    """Write a table for a spreadsheet. Text that one would run as a formula gets an apostrophe before it."""
    marking = [[banner]] if banner else []
    stream = io.StringIO()
    csv.writer(stream).writerows(
        [f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_SIGNS) else cell for cell in row]
        for row in (*marking, *([[notice]] if notice else []), table.headings, *table.rows, *marking)
    )
    return stream.getvalue().encode("utf-8-sig")
