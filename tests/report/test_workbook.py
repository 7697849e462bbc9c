"""LibreOffice recalculates the formulas, which carry no stored results."""

import csv
import io
from pathlib import Path

import openpyxl
import pytest

from relgrowth_compile import render
from relgrowth_compile.report.rendering import Publication
from tests.support import convert, derived

FORMULA = '=HYPERLINK("x")'


def recalculated(plan, **inputs):
    book = openpyxl.load_workbook(io.BytesIO(render(plan, "xlsx")))
    for name, value in inputs.items():
        [(sheet, cell)] = book.defined_names[name].destinations
        book[sheet][cell] = value
    book.save("plan.xlsx")
    return openpyxl.load_workbook(convert(Path("plan.xlsx"), "xlsx"), data_only=True)


def rows(book, name, first):
    found = list(book[name].iter_rows(values_only=True))
    return [row for row in found[[row[0] for row in found].index(first) + 1 :] if row[1] is not None]


@pytest.mark.parametrize(
    ("name", "base", "path", "input", "value"),
    [
        ("vehicle", {}, "growth.fix_effectiveness", "fix_effectiveness", 0.7),
        ("vehicle", {}, "growth.fix_effectiveness", "fix_effectiveness", 0.62),
        ("vehicle", {"growth.discovery_beta": None}, "demonstration.length", "test_length", 400_000),
        ("radar", {"growth.initial_mtbf": None, "growth.design_margin": 1.3}, "requirement.mtbf", "requirement", 75),
        ("truck", {"demonstration": None}, "growth.initial_mtbf", "given_initial", 2500),
        ("carrier", {"growth.goal_mtbf": 150}, "growth.goal_mtbf", "contracted_goal", 160),
        ("munition", {}, "demonstration.length", "test_length", 80),
        ("avionics", {}, "growth.growth_rate", "growth_rate", 0.22),
        ("radar", {"growth.model": "duane"}, "requirement.confidence", "confidence_level", 0.9),
    ],
)
def test_changing_an_input_moves_the_plan_as_the_compiler_would(name, base, path, input, value):
    book, expected = recalculated(derived(name, base), **{input: value}), derived(name, {**base, path: value})
    live = {row[3]: row[1] for row in rows(book, "Goals", "Figure")}
    figures = {**dict(expected.demonstration or ()), **dict(expected.goals)}
    figures["allowed_failures"] = figures.get("max_failures")
    shared = live.keys() & figures.keys()
    assert len(shared) >= 7
    assert {key: live[key] for key in shared} == pytest.approx({key: figures[key] for key in shared}, rel=1e-7)
    for index, outcome in enumerate(expected.compared):
        assert [row[6 + 2 * index] for row in rows(book, "Steps", "Phase")] == pytest.approx(
            outcome.after_fixes, rel=1e-7
        )


@pytest.mark.parametrize("name", ["vehicle", "munition"])
def test_the_oc_curve_is_live(name):
    plan = derived(name)
    curve = rows(recalculated(plan), "OC curve", f"True {plan.measure.metric}")
    assert [row[1] for row in curve] == pytest.approx([chance for _, chance in plan.curves.operating_characteristic])


def test_an_unreachable_goal_is_not_given_a_number():
    live = {row[3]: row[1] for row in rows(recalculated(derived("truck"), fix_effectiveness=0.3), "Goals", "Figure")}
    assert live["final"] == live["acceptance_probability"] == "#N/A"


def test_a_users_text_is_never_a_formula():
    paths = "program.name phases[DT-1].name rationale.growth.fix_effectiveness document.markings.banner"
    publication = Publication(derived(changes=dict.fromkeys(paths.split(), FORMULA)))
    book = openpyxl.load_workbook(io.BytesIO(publication.write("xlsx")))
    assert {cell.data_type for sheet in book for row in sheet for cell in row if "HYPERLINK" in str(cell.value)} == {
        "s"
    }
    for sheet in book:
        assert sheet["A1"].value == sheet.cell(sheet.max_row, 1).value == sheet.oddFooter.center.text == FORMULA
    table = list(csv.reader(publication.files("csv", "plan")["tables/phases.csv"].decode("utf-8-sig").splitlines()))
    assert table[0] == table[-1] == table[3][:1] == [f"'{FORMULA}"]
    assert float(table[3][table[1].index("after_fixes")]) == pytest.approx(192.609, abs=5e-4)
