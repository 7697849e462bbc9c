"""The sheets whose cells the reader may change: the planning inputs, and the schedule of phases."""

from collections.abc import Iterator
from typing import NamedTuple

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.report.workbook.cells import Formula, Input, format_for
from relgrowth_compile.report.workbook.sheets import Sheet
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.quantities import is_share, label

INPUTS = ("Input", "Value", "In the plan", "Name in formulas", "Rationale")

_NAMES = {
    "mtbf": "requirement",
    "reliability": "requirement",
    "confidence": "confidence_level",
    "length": "test_length",
    "acceptance_probability": "desired_acceptance",
    "goal_mtbf": "contracted_goal",
    "goal_reliability": "contracted_goal",
    "initial_mtbf": "given_initial",
    "initial_reliability": "given_initial",
    "pm2_beta": "given_pm2_beta",
}
"""An input's name in formulas, where that is not its key."""
_FRACTIONS = ("potential_ratio", "discovery_beta", "growth_rate")


class PhaseCells(NamedTuple):
    """The addresses of one phase's row in the schedule."""

    length: str
    cap: str
    fix_during_test: str
    lag: str
    operational: str
    target: str
    start: str
    end: str
    fixed_before: str
    fixed_through: str


def input_name(key: str) -> str:
    return _NAMES.get(key, key)


def write_inputs(sheet: Sheet, derived: DerivedPlan) -> None:
    sheet.header(*INPUTS)
    for path, key, value in _numeric_inputs(derived):
        name = "mission_reliability" if key == "reliability" and not derived.measure.one_shot else input_name(key)
        fraction = is_share(path) or key.endswith("reliability") or key in _FRACTIONS
        cell = Input(value, most=1) if fraction else Input(value, least=int(key == "design_margin"))
        sheet.row(label(derived.measure, path), cell, path, name, derived.plan.rationale.get(path), name=name)


def _numeric_inputs(derived: DerivedPlan) -> Iterator[tuple[str, str, float]]:
    data = derived.plan.data()
    for section in ("requirement", "demonstration", "growth"):
        for key, value in data.get(section, {}).items():
            if isinstance(value, int | float) and not isinstance(value, bool):
                yield f"{section}.{key}", key, value


def write_schedule(sheet: Sheet, derived: DerivedPlan) -> list[PhaseCells]:
    sheet.header(*_schedule_headings(derived.measure))
    first, fixed = sheet.next, 0.0
    carried = f"{derived.plan.carried_over!r}+" if derived.plan.carried_over else ""
    cells: list[PhaseCells] = []
    shown = format_for([min(phase.length for phase in derived.phases)])
    for row, phase in enumerate(derived.phases, start=first):
        inputs = (phase.length, bool(phase.cap), phase.fix_during_test, phase.lag or 0)
        times = (
            (f"I{row - 1}" if cells else "0", phase.start),
            (f"H{row}+B{row}", phase.end),
            (f"K{row - 1}" if cells else "0", fixed),
            (f"IF(OR(C{row},D{row}),MAX(J{row},{carried}I{row}-E{row}),J{row})", phase.fixed_through),
        )
        sheet.row(
            phase.name,
            *map(Input, (*inputs, phase.environment == "operational")),
            Input(phase.target, most=1) if derived.measure.one_shot else Input(phase.target),
            *(Formula(text, value, shown) for text, value in times),
        )
        cells.append(PhaseCells(*(sheet.cell(column, row) for column in "BCDEFGHIJK")))
        fixed = phase.fixed_through
    last = sheet.next - 1
    sheet.name("first_length", "B", first)
    sheet.name("total_time", "I", last)
    sheet.name("effective_time", "K", last)
    sheet.name("has_cap", "C", first, last)
    sheet.name("fixes_during_test", "D", first, last)
    return cells


def _schedule_headings(measure: Measure) -> tuple[str, ...]:
    inputs = ("Length", "CAP follows", "Corrected during test", "Lag", "Operational", f"Target {measure.metric}")
    return ("Phase", *inputs, "Starts at", "Ends at", "Effective test time before", "Effective test time after")
