"""The workbook's sheets, in order."""

import io
import math
from collections.abc import Sequence
from typing import TypeVar

from xlsxwriter import Workbook

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.compiler.studies import Study
from relgrowth_compile.derive.models import MODELS
from relgrowth_compile.derive.solved_plan import solve
from relgrowth_compile.formatting import capital
from relgrowth_compile.report.office import file_time
from relgrowth_compile.report.tables import tables_of
from relgrowth_compile.report.workbook.cells import Entry, Number, format_for
from relgrowth_compile.report.workbook.formulas import formulas_of, write_constants
from relgrowth_compile.report.workbook.goals import write_characteristic, write_forecast, write_goals, write_risks
from relgrowth_compile.report.workbook.inputs import write_inputs, write_schedule
from relgrowth_compile.report.workbook.sheets import LANDSCAPE, Frame, Sheet, width_of
from relgrowth_compile.report.workbook.steps import write_curve, write_steps
from relgrowth_compile.report.workbook.summary import write_summary
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.quantities import label
from relgrowth_compile.results.table import Cell, Table
from relgrowth_compile.spec.source import what_if_notice
from relgrowth_compile.terms import ADVICE_TARGETS, RISK_ROWS

_SHEETS = {
    "summary": ("Summary", ""),
    "inputs": ("Inputs", "Change a yellow cell, here or in Schedule, and the live figures follow."),
    "schedule": (
        "Schedule",
        "Test is in {unit}. A length or a lag that the plan derives from its calendar is entered here as compiled.",
    ),
    "goals": ("Goals", "#N/A means that the demonstration is too short, or that the goal cannot be reached."),
    "steps": (
        "Steps",
        "The {model} model’s {metric} in each phase, before degradation. Expected failures follow a phase’s target "
        "where it has one, and include degradation in an operational phase. A phase with more failures than its exit "
        "threshold is behind plan.",
    ),
    "forecast": ("Forecast", "What this schedule should deliver, before any test results, at {rate}."),
    "risks": ("Risks", "Each value and rating is live. The author’s rating, where there is one, takes precedence."),
    "oc-curve": ("OC curve", "The operating characteristic of the demonstration."),
    "curve": ("Curve", "The points of the chart on the Summary sheet."),
    "workings": ("Workings", "The constants and searches that the live formulas use. Do not change them."),
}
_RATES = {
    "given": "the discovery rate that the plan gives",
    "historical": "the thirteen growth rates of RADC-TR-84-20, table 6-2, with equal weight. They are old, and come "
    "from programs that chose to publish; a rate from the program’s own evidence is better",
}
_FIXED_SHEETS = {"remedies": "Options for reducing risk"}
_AT_RATE = {
    **dict.fromkeys(("trade", "simulation", "sensitivity"), " They vary the answer as planned."),
    "outlook-trade": " They vary the outlook.",
    "alternatives": " They are other forms of the demonstration, each for a system at MR+.",
    **{f"forecast-{name}": " They vary the forecast." for name in ("trade", "simulation", "sensitivity")},
}

_LIVE_ALREADY = ("goals", "forecast", "risks", "oc-curve")


def to_xlsx(derived: DerivedPlan, study: Study) -> bytes:
    stream, plan, sheets = io.BytesIO(), derived.plan, []
    book = Workbook(stream, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False})
    author, created = plan.document.organization or "", file_time(plan.program.date)
    book.set_properties({"title": plan.program.name, "author": author, "created": created})

    solved = solve(plan)
    frame = Frame(plan.document.markings.banner, what_if_notice(derived.what_if), plan.document.page_size)

    def sheet(key: str) -> Sheet:
        name, about = sheet_title(derived, key)
        sheets.append(new := Sheet(book, name, frame))
        if about:
            new.text(name, "title")
            new.text(about)
        return new

    summary = sheet("summary")
    write_inputs(sheet("inputs"), derived)
    schedule = write_schedule(sheet("schedule"), derived)
    write_goals(goals := sheet("goals"), derived)
    write_steps(sheet("steps"), derived, schedule)
    write_forecast(sheet("forecast"), derived, solved)
    write_risks(sheet("risks"), derived)
    if derived.demonstration:
        write_characteristic(sheet("oc-curve"), derived)
    for table in tables_of(derived, study):
        if table.name not in _LIVE_ALREADY:
            write_fixed(sheet(table.name), table, derived.measure)
    write_summary(summary, derived, write_curve(sheet("curve"), derived, solved, schedule))
    write_constants(workings := sheet("workings"))
    for outcome in derived.compared:
        if model := formulas_of(derived, outcome.model):
            model.write_figures(goals, workings)
    for one in sheets:
        one.close()
    book.close()
    return stream.getvalue()


def sheet_title(derived: DerivedPlan, key: str) -> tuple[str, str]:
    """Return a sheet's name, and the note at its head."""
    if key not in _SHEETS:
        name = _FIXED_SHEETS.get(key, capital(key.replace("-", " ")))
        return name, "As compiled. These figures do not follow the inputs." + _AT_RATE.get(key, "")
    name, note = _SHEETS[key]
    model, measure = MODELS[derived.plan.growth.model].title, derived.measure
    return name, note.format(rate=_RATES[derived.forecast.basis], model=model, metric=measure.metric, unit=measure.unit)


T = TypeVar("T")
_TERMS = {
    "mend": "correction",
    "fixed_through": "effective test time",
    "after_fixes": "after corrective actions",
    "fixes": "corrective actions",
    "acceptance_probability": "probability of acceptance",
    "even_odds": "value for 50% acceptance",
    "crow_amsaa": "Crow-AMSAA",
    "cramer_von_mises": "Cramér–von Mises",
    "ampm_stein": "AMPM-Stein",
    "max_failures": "allowed failures",
    **{key: key.upper() for key in ("cap", "fef", "mtbf", "pm2", "ampm")},
}
"""The released keys whose words are not the field's."""

_WRAPPED = 22
"""The narrowest that a column of sentences should be, in characters."""


def write_fixed(sheet: Sheet, table: Table, measure: Measure) -> None:
    if tuple(table.headings) == ("figure", "value"):
        sheet.header(*(key_heading(table.name, name) for name in table.headings))
        for name, value in table.rows:
            sheet.row(key_heading(table.name, str(name)), Number(worded_entry(measure, table.name, "value", value)))
        return
    columns = {
        key_heading(table.name, name): _entries([worded_entry(measure, table.name, name, value) for value in values])
        for name, values in zip(table.headings, zip(*table.rows, strict=True), strict=True)
        if any(value is not None for value in values)
    }
    widths = [min(_WRAPPED, max(map(width_of, entries))) for entries in columns.values()]
    if sum(max(width, width_of(name, header=True)) for name, width in zip(columns, widths, strict=True)) <= LANDSCAPE:
        sheet.header(*columns)
        for entries in zip(*columns.values(), strict=True):
            sheet.row(*entries)
        return
    room = LANDSCAPE - max(map(width_of, columns))
    blocks = math.ceil(len(table.rows) / (room // max(widths)))
    across = math.ceil(len(table.rows) / blocks)
    for first in range(0, len(table.rows), across):
        for index, (name, column) in enumerate(columns.items()):
            turned = (Number(entry) if isinstance(entry, str) else entry for entry in column[first : first + across])
            (sheet.row if index else sheet.header)(name, *turned)


def _entries(values: Sequence[Cell]) -> list[Entry]:
    """Show a column with one number of decimals, unless it holds figures of quite different kinds."""
    sizes = [abs(value) for value in values if isinstance(value, int | float) and value]
    shown = format_for(sizes) if sizes and max(sizes) < 30 * min(sizes) else None
    return [value if isinstance(value, str | None) else Number(value, shown) for value in values]


def worded_entry(measure: Measure, table: str, column: str, value: T) -> T | str:
    """Turn a value of the JSON into words, where it is a flag or names an input or a risk."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if table.endswith("sensitivity") and column == "path":
        return label(measure, str(value))
    if table == "remedies" and column == "target":
        return ADVICE_TARGETS.get(str(value)) or RISK_ROWS[str(value)][0]
    return value


def key_heading(table: str, path: str) -> str:
    """Turn a key of the JSON into words."""
    if path == "max_failures" and table in ("phases", "results"):
        return "Exit threshold"
    parts = (_TERMS.get(key) or " ".join(_TERMS.get(word, word) for word in key.split("_")) for key in path.split("."))
    return capital(": ".join(parts))
