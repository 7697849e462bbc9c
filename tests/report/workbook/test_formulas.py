"""LibreOffice recalculates a copy of each workbook that holds no stored values. The compiler gives the answers."""

import io
import math
import tempfile
import zipfile
from pathlib import Path
from typing import NamedTuple

import openpyxl
import pytest
from lxml import etree

from relgrowth_compile import compile_plan, load_plan, parse_plan, render, replan
from relgrowth_compile.report.workbook import formulas, writer
from tests.support import changed, convert, derived, example, grouped_results


class Case(NamedTuple):
    """An example with `base` applied, and the edits to make: each is a cell's name or address, a path and a value."""

    example: str
    base: dict = {}  # noqa: RUF012
    edits: tuple = ()
    results: tuple = ()
    """Test times and failures by phase. With them, the plan is the new baseline that follows."""


FEF = "fix_effectiveness", "growth.fix_effectiveness"
NO_START = {"growth.initial_mtbf": None, "uncertainty": None}
CASES = {
    "one-shot": Case("munition", {"phases[DT-1].fix_during_test": True}),
    "more trials": Case("munition", {}, (("test_length", "demonstration.length", 80),)),
    "searches": Case("radar", {"growth.model": "duane", "growth.discovery_beta": None}),
    "no growth": Case("truck", {"demonstration": None, "growth.initial_mtbf": 2500, "growth.discovery_beta": None}),
    "ratings": Case("vehicle", {}, ((*FEF, 0.82), ("potential_ratio", "growth.potential_ratio", 0.65))),
    "long test": Case("vehicle", {"growth.discovery_beta": None}, (("test_length", "demonstration.length", 2e7),)),
    "margin": Case("radar", {**NO_START, "growth.design_margin": 1.3}, (("requirement", "requirement.mtbf", 75),)),
    "contracted": Case("carrier", {"growth.goal_mtbf": 150}, (("contracted_goal", "growth.goal_mtbf", 160),)),
    "solved Duane rate": Case(
        "radar", {"growth.model": "duane"}, (("confidence_level", "requirement.confidence", 0.9),)
    ),
    "solved Duane MI": Case("avionics", NO_START, (("growth_rate", "growth.growth_rate", 0.22),)),
    "mission": Case(
        "truck",
        {"requirement.mtbf": None, "requirement.reliability": 0.9, "requirement.mission_time": 250},
        (("mission_time", "requirement.mission_time", 230), ("degradation", "demonstration.degradation", 0.15)),
    ),
    "carried over": Case(
        "generator",
        {"actuals": None},
        ((*FEF, 0.75),),
        results=([1000, 2000, 700], [20, 30, 5]),
    ),
    "schedule": Case(
        "vehicle",
        {"growth.pm2_beta": 0.001},
        (
            ("given_pm2_beta", "growth.pm2_beta", 0.05),
            ("B5", "phases[Customer Test].length", 900_000),
            ("D5", "phases[Customer Test].fix_during_test", True),
            ("F6", "phases[DT-1].environment", "operational"),
            ("G7", "phases[DT-2].target", 190),
            ("E8", "phases[DT-3].lag", 3000),
        ),
    ),
}
UNREACHABLE = Case("truck", {}, ((*FEF, 0.3),))


def workbook(case, edited=False):
    plan = changed(example(case.example), case.base)
    if case.results:
        with tempfile.TemporaryDirectory() as folder:
            plan = parse_plan(replan(load_plan(grouped_results(plan, *case.results, Path(folder)))).text)
        assert plan.carried_over > 0
    plan = changed(plan, {path: value for _, path, value in case.edits if edited})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(writer, "tables_of", lambda *_: [])
        return render(compile_plan(plan), "xlsx")


def formula_values(content):
    """Return the value that a file stores for each formula, by sheet and cell."""
    parts, found = zipfile.ZipFile(io.BytesIO(content)), {}
    for number, sheet in enumerate(etree.fromstring(parts.read("xl/workbook.xml")).iter("{*}sheet"), start=1):
        for formula in etree.fromstring(parts.read(f"xl/worksheets/sheet{number}.xml")).iter("{*}f"):
            cell = formula.getparent()
            value = cell.findtext("{*}v")
            found[sheet.get("name"), cell.get("r")] = value if cell.get("t") in ("str", "e") else float(value)
    return found


def agree(live, stored):
    numbers = not isinstance(live, str) and not isinstance(stored, str)
    return math.isclose(live, stored, rel_tol=1e-7, abs_tol=1e-11) if numbers else live == stored


def named(content, *names):
    book = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    return [book[sheet][cell].value for name in names for sheet, cell in book.defined_names[name].destinations]


def edit_without_values(content, edits, path):
    """openpyxl saves a formula without its value, so LibreOffice has to calculate every one."""
    book = openpyxl.load_workbook(io.BytesIO(content))
    for name, _, value in edits:
        [(sheet, cell)] = book.defined_names[name].destinations if name.islower() else [("Schedule", name)]
        book[sheet][cell] = value == "operational" or value
    book["Summary"]._charts.clear()  # LibreOffice is slow to lay out a chart, and no formula reads it.
    book.save(path)


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """Each case's workbook as written, and as recalculated."""
    folder = tmp_path_factory.mktemp("workbooks")
    cases = {**CASES, "unreachable": UNREACHABLE, "no formulas": Case("radar")}
    written = {name: workbook(case) for name, case in cases.items() if name != "no formulas"}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(formulas, "_read", lambda model: None)
        written["no formulas"] = workbook(cases["no formulas"])
    for name, case in cases.items():
        edit_without_values(written[name], case.edits, folder / f"{name}.xlsx")
    assert named((folder / "ratings.xlsx").read_bytes(), "final") == [None]
    copies = convert([folder / f"{name}.xlsx" for name in cases], "xlsx")
    return {copy.stem: (written[copy.stem], copy.read_bytes()) for copy in copies}


@pytest.mark.parametrize("name", [*CASES, "no formulas"])
def test_every_formula_gives_what_the_compiler_stores(books, name):
    written, recalculated = books[name]
    edited = name in CASES and CASES[name].edits
    stored = formula_values(workbook(CASES[name], edited=True) if edited else written)
    live = formula_values(recalculated)
    # The OC curve's points are fixed where the plan was compiled.
    places = [place for place in stored if not (edited and place[0] == "OC curve")]
    assert len(places) > 150
    assert [(place, live[place], stored[place]) for place in places if not agree(live[place], stored[place])] == []


def test_the_stored_values_are_the_reference_figures(books):
    names = "allowed_failures", "development_goal", "forecast_final", "forecast_acceptance_probability"
    assert named(books["ratings"][0], *names) == pytest.approx([12, 245.556, 202.812, 0.44688], rel=2e-5)


def test_ratings_follow_the_inputs(books):
    written, recalculated = books["ratings"]
    names = "rating_potential_ratio", "rating_fix_effectiveness"
    assert (named(written, *names), named(recalculated, *names)) == (["medium", "low"], ["low", "high"])


def test_an_unreachable_goal_is_given_no_number_and_no_rating(books):
    assert named(books["unreachable"][1], "final", "acceptance_probability", "rating_producer_risk") == ["#N/A"] * 3


def test_a_model_without_formulas_has_plain_values(books):
    steps = openpyxl.load_workbook(io.BytesIO(books["no formulas"][0]))["Steps"]
    assert steps["D5"].value == pytest.approx(derived("radar").phases[0].after_fixes)
