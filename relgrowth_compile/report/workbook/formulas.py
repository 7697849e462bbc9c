"""The sheet of constants and searches that the other sheets' formulas rest on."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, final

from numpy.polynomial.legendre import leggauss

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.models import MODELS
from relgrowth_compile.report.bundled import TEMPLATES
from relgrowth_compile.report.workbook.cells import COUNTS, Formula, Number, algebra_of
from relgrowth_compile.report.workbook.inputs import input_name
from relgrowth_compile.report.workbook.sheets import Sheet

CONSTANTS = ("Counts", "Counts, continued", "Integration nodes", "Integration weights")

_NODES, _HALVINGS, _DIGITS = 40, 42, "0.000000000"


def write_constants(sheet: Sheet) -> None:
    """Name `counts`, and the `nodes` and `weights` that average a function over the interval from 0 to 1."""
    sheet.header(*CONSTANTS)
    first, half = sheet.next, COUNTS // 2
    sheet.book.define_name("counts", f"={sheet.cell('A', first)}:$B${first + half - 1}")
    sheet.name("nodes", "C", first, first + _NODES - 1)
    sheet.name("weights", "D", first, first + _NODES - 1)
    roots, weights = leggauss(_NODES)
    # The fourth power crowds the Gauss-Legendre nodes toward the start of a phase, where a curve bends most.
    shares = (roots + 1) / 2
    rule = [
        [Number(float(f"{value:.12e}"), "0.000E+00") for value in pair]
        for pair in zip(shares**4, 2 * weights * shares**3, strict=True)
    ]
    for index in range(half):
        sheet.row(index, index + half, *(rule[index] if index < _NODES else ()))


def write_search(sheet: Sheet, title: str, low: float, high: float, too_high: str, answer: float | None) -> str:
    """Write out a bisection, and return the formula of its result. `too_high` is a condition on the trial value {x}.

    The stored values are the steps that lead to `answer`, the compiler's result.
    """
    failed = f"OR({too_high.replace('{x}', repr(low))},NOT({too_high.replace('{x}', repr(high))}))"
    sheet.header(*_search_headings(title))
    ends: tuple[Number | Formula, ...] = Number(low, _DIGITS), Number(high, _DIGITS)
    for row in range(sheet.next, sheet.next + _HALVINGS):
        middle = (low + high) / 2
        over = answer is None or middle >= answer
        verdict = Formula(too_high.replace("{x}", f"C{row}"), over)
        sheet.row(*ends, Formula(f"(A{row}+B{row})/2", middle, _DIGITS), verdict)
        low, high = (low, middle) if over else (middle, high)
        ends = Formula(f"IF(D{row},A{row},C{row})", low, _DIGITS), Formula(f"IF(D{row},C{row},B{row})", high, _DIGITS)
    return f"IF({failed},NA(),{sheet.cell('C', sheet.next - 1)})"


def _search_headings(figure: str) -> tuple[str, ...]:
    return f"{figure}: lower bound", "Upper bound", "Trial value", "Too high"


@final
@dataclass(frozen=True)
class ModelFormulas:
    """One model's formulas, for one plan. They give values on the models' scale."""

    name: str
    derived: DerivedPlan
    file: Mapping[str, Any]

    def fill(self, formula: str, **values: str) -> str:
        to_scale = algebra_of(self.derived.measure).to_scale.format
        potential = to_scale("growth_potential") if self.derived.goals.growth_potential else "1E+300"
        return formula.format(MI=to_scale("initial"), MG=to_scale("development_goal"), MGP=potential, **values)

    def initial(self) -> str | None:
        """Return the MI from which the given discovery rate reaches the goal."""
        return self.fill(self.file["initial"]) if "initial" in self.file else None

    def forecast(self, rate: str) -> str | None:
        """Return where the schedule ends at a discovery rate."""
        return self.fill(self.file["forecast"], rate=rate) if "forecast" in self.file else None

    def part(self, key: str, time: str = "") -> str:
        """Return a formula of the file's `curve` table, at a test time."""
        curve = self.file["curve"]
        one_shot = self.derived.measure.one_shot and curve.get(f"{key}_one_shot")
        return f"({self.fill(one_shot or curve[key], t=time)})"

    @property
    def has_modes(self) -> bool:
        return "unseen" in self.file["curve"]

    def after_onset(self, time: str) -> str:
        """Return the idealized curve at or after the onset of growth. `time` may be an array."""
        return self.with_unseen(self.part("unseen", time)) if self.has_modes else self.part("mtbf", time)

    def with_unseen(self, unseen: str) -> str:
        return self.fill("{MI}/(1-management_strategy*fix_effectiveness*(1-{unseen}))", unseen=unseen)

    def idealized(self, time: str) -> str:
        return f"IF({time}<={self.part('onset')},{self.fill('{MI}')},{self.after_onset(time)})"

    def write_figures(self, sheet: Sheet, workings: Sheet) -> None:
        own = getattr(self.derived.models, self.name).model_dump()
        for figure in self.file.get("figures", ()):
            title, value, given = figure["title"], own[figure["key"]], figure.get("given")
            formula: str | None
            if given and getattr(self.derived.plan.growth, given) is not None:
                formula = input_name(given)
            elif (
                self.name == self.derived.plan.growth.model
                and self.derived.goals.at_forecast_rate
                and given == MODELS[self.name].rate_key
            ):
                formula = None
            elif search := figure.get("search"):
                too_high = self.fill(search["too_high"], x="{x}")
                root = write_search(workings, title, search["low"], search["high"], too_high, value)
                formula = self.fill(figure["formula"], root=root)
            else:
                formula = self.fill(figure["formula"])
            shown = figure.get("format", "0.0000")
            sheet.row(title, *Formula(formula, value, shown).and_compiled(), figure["name"], name=figure["name"])


def formulas_of(derived: DerivedPlan, model: str) -> ModelFormulas | None:
    """Return None for a model that has no file of formulas. Its figures are then plain values."""
    file = _read(model)
    return ModelFormulas(model, derived, file) if file else None


@cache
def _read(model: str) -> Mapping[str, Any] | None:
    path = TEMPLATES / "models" / f"{model}.toml"
    return tomllib.loads(path.read_text("utf-8")) if path.is_file() else None
