"""A growth model's spreadsheet formulas, read from templates/models/NAME.toml. docs/excel.md describes the file."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, final

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.solving.models import MODELS
from relgrowth_compile.report.bundled import TEMPLATES
from relgrowth_compile.report.workbook.algebra import algebra_of
from relgrowth_compile.report.workbook.cells import Formula
from relgrowth_compile.report.workbook.inputs import input_name
from relgrowth_compile.report.workbook.sheets import Sheet
from relgrowth_compile.report.workbook.workings import write_search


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
