"""Labels and lines are measured by matplotlib's own renderer, and not by the code that placed them."""

import io
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pytest
from lxml import etree
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from relgrowth_compile import compile_plan, diff_plans, parse_plan
from relgrowth_compile.compiler.studies import Study
from relgrowth_compile.derive.demonstrate import demonstrate
from relgrowth_compile.derive.solved_plan import solve
from relgrowth_compile.report.charts import CHARTS, Chart
from relgrowth_compile.report.charts.files import figure_files, is_figure_file
from relgrowth_compile.report.charts.style import house_style
from relgrowth_compile.report.rendering import Publication
from tests.support import HOSTILE, VEHICLE, derived, example, plan_of, published, studied, swapped
from tests.support.plans import DISTINCT

FIRST = "overview operating-characteristic goal-by-length best-split planning-curve"
LAST = "models expected-modes new-mode-rate share-surfaced fan tornado"
RELEASED = {  # As release 1.0.0 wrote them.
    "avionics": f"{FIRST} calendar tornado break-even",
    "carrier": f"{FIRST} calendar {LAST}",
    "generator": f"{FIRST} results duane-plot mode-staircase pareto {LAST}",
    "munition": f"{FIRST} {LAST}",
    "radar": f"{FIRST} {LAST}",
    "truck": f"{FIRST} calendar {LAST}",
    "vehicle": f"{FIRST} {LAST}",
}
GROWTH = {"management_strategy": 0.95, "fix_effectiveness": 0.7}


class Drawn(NamedTuple):
    texts: list[str]
    canvas: object


def drawn(name, *subjects):
    """Draw a figure, and check that no label touches another, lies on a line or leaves the figure."""
    with house_style():
        canvas = CHARTS[name](*subjects)
        canvas.finish()
        figure = canvas.figure
        renderer, page = FigureCanvasAgg(figure).get_renderer(), figure.bbox.padded(1)
        axes = [axis for plot in figure.axes for axis in (plot.xaxis, plot.yaxis)]
        texts = [*figure.texts, *(text for axis in axes for text in (axis.label, *axis.get_majorticklabels()))]
        boxes = [
            (text.get_text(), text.get_window_extent(renderer).padded(-0.5, -1.5)) for text in texts if text.get_text()
        ]
    lines = [line for plot in figure.axes for line in plot.lines if line.get_linestyle() != "None"]
    paths = [line.get_transform().transform_path(line.get_path()) for line in lines]
    assert [(name, a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)] == []
    assert [(name, text) for text, box in boxes if not (page.contains(*box.min) and page.contains(*box.max))] == []
    assert [(name, text) for text, box in boxes if any(path.intersects_bbox(box, False) for path in paths)] == []
    return Drawn([text for text, _ in boxes], canvas)


def share_below(value, figure):
    low, high = figure.canvas.axes.get_ylim()
    return (value - low) / (high - low)


@pytest.mark.parametrize("name", DISTINCT)
def test_every_figure_of_the_examples(name):
    plan = derived(name)
    newer = ["feasibility"] * bool(plan.curves.expected_modes) + ["calendar_curve"] * bool(plan.phases[0].last_day)
    printed = {one: Chart(one, (plan,)) for one in newer}
    printed |= published(name).page.charts if name == "generator" else {}
    files = figure_files(printed, plan, studied(name))
    released = [f"{number:02}-{stem}" for number, stem in enumerate(RELEASED.get(name, FIRST).split(), start=1)]
    assert list(files)[: len(released)] == released and all(map(is_figure_file, files))
    assert {chart.name for chart in files.values()} >= set(newer)
    for chart in files.values():
        figure = drawn(chart.name, *chart.subjects)
        if chart.name in ("overview", "planning_curve", "results", "calendar_curve", "models", "fan"):
            assert 0 < share_below(plan.goals.initial, figure) < 0.35, chart.name
        if chart.name in ("planning_curve", "calendar_curve"):
            assert plan.phases[0].name in " ".join(figure.texts)


def test_the_planning_curve_names_what_the_field_expects():
    lines = {"MR 148", "MR+ 221", "MG 245.6", "MGP 307.5", "Idealized curve", "CAP 1", "CAP 4", "DT-2", "IOT&E"}
    steps = {"103", "137.5", "192.6", "236", "245.6", "221", "Planned", "Forecast 202.8"}
    assert set(drawn("planning_curve", derived("vehicle")).texts) >= lines | steps
    risks = {"Consumer’s risk 17.9%", "Producer’s risk 29.6%", "Forecast, 182.5: 44.7%"}
    assert set(drawn("operating_characteristic", derived("vehicle")).texts) >= risks
    assert "This plan, c = 12" in drawn("goal_by_length", derived("vehicle"), studied("vehicle").trade).texts
    assert "14.4" in drawn("feasibility", derived("vehicle")).texts


def test_the_forecast_has_its_range_and_is_not_drawn_twice():
    historical = drawn("planning_curve", derived("vehicle", {"growth.discovery_beta": None}))
    assert "Forecast 227.8" in historical.texts and len(historical.canvas.axes.collections) == 1
    given = drawn("planning_curve", derived("radar")).texts
    assert [text for text in given if "forecast" in text.lower()] == ["Planned and forecast"]
    tracked = drawn("planning_curve", derived("generator")).texts
    assert "Observed" in tracked and any(text.startswith("Outlook") for text in tracked)


@pytest.mark.parametrize(("count", "mtbf"), [(1, 0.5), (20, 0.005), (1, 500_000), (7, 150), (20, 500_000)])
def test_many_phases_long_names_and_any_magnitude(count, mtbf):
    name = "Production qualification test at the $x^$ cold regions test center, part"
    length = [mtbf * (1 + 40 / count * (n % 3 or 0.2)) for n in range(count + 1)]
    phases = [
        {"name": f"{name} {n}", "length": length[n], "cap": {"name": name}, "duration": "2 months"}
        for n in range(1, count + 1)
    ]
    phases[0]["start"] = "2027-01-01"
    plan = plan_of(
        {"mtbf": mtbf, "confidence": 0.8, "metric": "Mean miles between operational mission failures"},
        {"model": "pm2", **GROWTH, "potential_ratio": 0.8},
        phases,
        demonstration={"name": name, "length": 15 * mtbf, "acceptance_probability": 0.7, "degradation": 0.01},
        document={"milestones": [{"name": f"{name} {n}", "date": f"{2026 + n}-06-01"} for n in range(count)]},
    )
    result = compile_plan(plan)
    figures = {name: drawn(name, result) for name in ("planning_curve", "calendar_curve", "calendar", "feasibility")}
    if count == 20:
        study = Study(solve(plan))
        drawn("operating_characteristic", result), drawn("models", result)
        drawn("tornado", result, study.forecast_sensitivity), drawn("best_split", result, study.trade.forecast)
    texts = figures["planning_curve"].texts
    assert {text.split()[0] for text in texts} >= {"MR", "MR+", "MG", "MGP", "Forecast"}
    assert count == 1 or "Phase 1" in " ".join(texts)


def test_a_high_reliability_keeps_its_digits():
    plan = plan_of(
        {"reliability": 0.9995}, {**GROWTH, "initial_reliability": 0.9991}, [{"length": 20_000, "cap": True}] * 2
    )
    assert {"RR = RG 0.9995", "0.9991"} <= set(drawn("planning_curve", compile_plan(plan)).texts)


def test_against_the_calendar_a_step_rises_when_its_cap_ends():
    phases = [
        {"length": 2000, "start": "2027-01-01", "duration": "2 months", "cap": {"duration": "1 month"}},
        {"length": 2000, "start": "2027-06-01", "duration": "2 months"},
    ]
    milestones = [{"name": "Milestone C", "date": "2027-10-15"}]
    plan = plan_of({"mtbf": 100}, {**GROWTH, "initial_mtbf": 80}, phases, document={"milestones": milestones})
    figure = drawn("calendar_curve", compile_plan(plan))
    days, values = max(figure.canvas.axes.lines, key=lambda line: line.get_linewidth()).get_data()
    assert np.datetime64(int(days[values > 80.01][0]), "D") == np.datetime64("2027-04-01")
    assert {"Milestone C", "15 Oct 2027", "CAP 1"} <= set(figure.texts)


def test_the_redline_keeps_the_program_apart_from_the_assumptions():
    assert "Before: 44.7%" in drawn("characteristic_overlay", derived("vehicle"), derived("radar")).texts
    assert "Before: 245.6" in drawn("planning_overlay", derived("vehicle"), derived("radar")).texts
    change = diff_plans(example(), parse_plan(swapped(VEHICLE, "length: 2400", "length: 1800")))
    charts = Publication(change).page.charts.values()
    forecasts, characteristics = (drawn(chart.name, *chart.subjects).texts for chart in charts)
    assert {"Before: 202.8", "After, same system: 202.8"} <= set(forecasts)
    assert any(text.startswith("After, new assumptions") for text in forecasts)
    assert any(text.startswith("After, same system") for text in characteristics)


def test_each_kind_of_svg():
    chart = Chart("planning_curve", (derived("vehicle"),))
    exported = etree.fromstring(chart.draw("svg", HOSTILE, "With growth.initial_mtbf set to 90"))
    texts = [text.text for text in exported.iterfind("{*}text")]
    assert texts.count(HOSTILE) == 2 and {"MG 245.6", "With growth.initial_mtbf set to 90"} <= set(texts)
    assert exported.findtext("{*}style").count("data:font/woff") == 2
    assert {etree.QName(node).localname for node in etree.fromstring(chart.draw("inline"))} == {"path", "text"}
    assert {etree.QName(node).localname for node in etree.fromstring(chart.draw("outlines"))} == {"path"}


def test_a_banner_moves_nothing_within_the_figure():
    chart = Chart("operating_characteristic", (derived("vehicle"),))

    def height_of_curve_above_axis(banner):
        pixels = np.asarray(Image.open(io.BytesIO(chart.draw("png", banner))).convert("RGB"))
        curve, gray = ((pixels == color).all(axis=2).sum(axis=1) for color in ((27, 74, 122), (91, 101, 112)))
        return gray.argmax() - curve.nonzero()[0][0]

    assert height_of_curve_above_axis("SAMPLE") == pytest.approx(height_of_curve_above_axis(None), abs=2)


def test_each_bar_of_the_tornado_runs_from_the_forecast_to_its_outcome():
    plan, sensitivity = derived("vehicle"), studied("vehicle").forecast_sensitivity
    axes = drawn("tornado", plan, sensitivity).canvas.axes
    bars = [axes.transData.inverted().transform(bar.get_window_extent().get_points())[:, 0] for bar in axes.patches]
    forecast = plan.forecast.acceptance_probability
    ends = [(one.worse.acceptance_probability, one.better.acceptance_probability) for one in sensitivity.swings]
    assert np.ravel(bars) == pytest.approx(np.ravel([(low, forecast, forecast, high) for low, high in ends]), abs=1e-3)


@pytest.mark.parametrize(
    ("name", "time", "failures", "texts"),
    [
        ("vehicle", 2400, 9, {"Result 266.7", "Lower bound 191.7"}),
        ("vehicle", 2400, 0, {"Lower bound 1,491 ↑"}),
        ("generator", 2770, 300, {"Result 9.23"}),
        ("munition", 54, 54, {"Result 0"}),
    ],
)
def test_the_demonstrations_result_is_on_the_curve(name, time, failures, texts):
    plan = derived(name, {"demonstration.result": {"time": time, "failures": failures}})
    assert texts <= set(drawn("planning_curve", plan).texts)


@pytest.mark.parametrize(("true", "now"), [(110, {}), (200, {"length": 5000, "failures": 60}), (2000, {})])
def test_a_sequential_chart_is_legible_at_any_size(true, now):
    sizing = demonstrate(mtbf=100, true_mtbf=true, sequential=True, **now)
    assert {"Accept", "Reject", "Continue"} <= set(drawn("sequential_chart", sizing).texts)
