"""Labels are measured by matplotlib's own renderer, and not by the code that placed them."""

from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from relgrowth_compile import compile_plan, diff_plans
from relgrowth_compile.report.charts.canvas import Canvas
from relgrowth_compile.report.rendering import Publication
from tests.support import EXAMPLES, derived, example, plan_of


@pytest.fixture
def labels(monkeypatch):
    """Draw a subject's figures, check that no two labels touch or leave the figure, and return their texts."""
    found = []

    def inspect(canvas, *_):
        renderer, page = FigureCanvasAgg(canvas.figure).get_renderer(), canvas.figure.bbox.padded(1)
        boxes = [(text.get_text(), text.get_window_extent(renderer).padded(-0.6)) for text in canvas.figure.texts]
        assert [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)] == []
        assert [text for text, box in boxes if not (page.contains(*box.min) and page.contains(*box.max))] == []
        found.append({text for text, _ in boxes})

    def draw(subject):
        charts = Publication(subject).page.charts.values()
        for chart in charts:
            chart.draw("svg")
        return dict(zip((chart.name for chart in charts), found, strict=True))

    monkeypatch.setattr(Canvas, "save", inspect)
    return draw


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples(labels, name):
    assert len(labels(derived(name))) >= 7


def test_the_planning_curve_names_what_the_field_expects(labels):
    drawn = labels(derived())
    lines = {"MR 148", "MR+ 221", "MG 245.6", "MGP 307.5", "Idealized curve", "CAP 1", "CAP 4", "DT-2", "IOT&E"}
    assert drawn["planning_curve"] >= lines | {"103", "137.5", "192.6", "236", "245.6", "221"}
    assert drawn["operating_characteristic"] >= {"Consumer’s risk 17.9%", "Producer’s risk 29.6%"}
    assert {"c = 12"} <= drawn["goal_by_length"] and {"14.4"} <= drawn["expected_modes"]


@pytest.mark.parametrize(("count", "mtbf"), [(1, 0.5), (20, 0.5), (1, 500_000), (7, 150), (20, 500_000)])
def test_many_phases_long_names_and_any_magnitude(labels, count, mtbf):
    name = "Production qualification test at the $x^$ cold regions test center, part"
    phases = [
        {
            "name": f"{name} {n}",
            "length": mtbf * (1 + 40 / count * (n % 3 or 0.2)),
            "cap": {"name": name},
            "duration": "2 months",
        }
        for n in range(1, count + 1)
    ]
    phases[0]["start"] = "2027-01-01"
    plan = plan_of(
        {"mtbf": mtbf, "confidence": 0.8, "metric": "Mean miles between operational mission failures"},
        {"model": "pm2", "management_strategy": 0.95, "fix_effectiveness": 0.7, "potential_ratio": 0.8},
        phases,
        demonstration={"name": name, "length": 15 * mtbf, "acceptance_probability": 0.7, "degradation": 0.01},
    )
    names = {text.split()[0] for text in labels(compile_plan(plan))["planning_curve"]}
    assert names >= {"MR", "MR+", "MG", "MGP"}


def test_a_high_reliability_keeps_its_digits(labels):
    growth = {"management_strategy": 0.95, "fix_effectiveness": 0.7, "initial_reliability": 0.9991}
    drawn = labels(compile_plan(plan_of({"reliability": 0.9995}, growth, [{"length": 20_000, "cap": True}] * 2)))
    assert {"RR = RG 0.9995", "0.9991"} <= drawn["planning_curve"]


def test_the_redline(labels):
    assert "Before: 70.4%" in labels(diff_plans(example(), example("radar")))["characteristic_overlay"]
