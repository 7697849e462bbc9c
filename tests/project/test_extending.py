"""A growth model is added in the three places that docs/architecture.md names, in a copy of the package."""

import json
import math
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support import COMMAND, ROOT, VEHICLE, swapped, write

MODULE = """
import math
from dataclasses import dataclass

from relgrowth_compile.derive.models.protocol import ModeBasedModel, mtbf_at, share_to_solve_for
from relgrowth_compile.derive.models.protocol import ModelKind
from relgrowth_compile.results.record import Record


@dataclass(frozen=True)
class EqualModes:
    b_intensity: float
    rate: float
    onset = 0.0

    def unseen(self, time):
        return math.exp(-self.rate * time)

    def modes(self, time):
        return self.b_intensity / self.rate * (1 - self.unseen(time))

    def time_to_surface(self, share):
        return -math.log1p(-share) / self.rate if share < 1 else None


class ExponentialFigures(Record):
    rate: float | None = None
    final: float | None = None


class Exponential(ModeBasedModel):
    tail = 0.0

    def final_if(self, parameters, fixed_through, total):
        return mtbf_at(parameters, self.discovery, fixed_through)

    def figures(self):
        return ExponentialFigures(rate=self.discovery and self.discovery.rate, final=self.final)

    def remarks(self, governs):
        return ()


def at_rate(inputs, rate):
    return Exponential(inputs, EqualModes(inputs.parameters.b_intensity, rate))


def fit(inputs):
    solved = -math.log1p(-share_to_solve_for(inputs)) / inputs.fixed_through
    return at_rate(inputs, inputs.growth.mode_rate or solved)


MODEL = ModelKind("Exponential", ExponentialFigures, fit, "mode_rate", at_rate)
"""
WORDING = """
{% set symbols = [("φ", "Failure rate of each B-mode")] %}
{% macro account(figures) %}Every B-mode fails at the same rate.{% endmacro %}
{% macro steps(figures) %}{% endmacro %}
"""
KEY = """    mode_rate: Fraction | None = kinds.assumption("higher", default=None, description="Of each B-mode.")\n"""


def test_a_growth_model_is_added_in_three_places(monkeypatch):
    for folder in ("relgrowth_compile", "templates"):
        shutil.copytree(ROOT / folder, folder)
    spec = Path("relgrowth_compile/spec/plan.py")
    named = swapped(spec.read_text("utf-8"), "ModelName = Literal[", 'ModelName = Literal["exponential", ')
    write(spec, swapped(named, "    pm2_beta:", f"{KEY}    pm2_beta:"))
    write("relgrowth_compile/derive/models/exponential.py", MODULE)
    write("templates/models/exponential.html", WORDING)

    plan = swapped(VEHICLE, "model: pm2", "model: exponential\n  mode_rate: 0.0003")
    write("plan.yaml", plan + "document: {omit: [odds, trade, feasibility, demonstration]}")
    monkeypatch.setenv("PYTHONPATH", str(Path.cwd()))
    subprocess.run([*COMMAND, "build", "plan.yaml", "--format", "json,html"], check=True)

    derived = json.loads(Path("build/plan/plan.json").read_text("utf-8"))
    # MI/(1 − MS·d·(1 − exp(−0.0003 × 5,106)))
    assert (derived["goals"]["final"], derived["forecast"]["final"]) == pytest.approx(
        (103 / (1 - 0.665 * (1 - math.exp(-1.5318))),) * 2
    )
    assert "Every B-mode fails at the same rate." in Path("build/plan/plan.html").read_text("utf-8")
