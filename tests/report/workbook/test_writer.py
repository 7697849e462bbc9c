"""The workbook as a file: its chart, markings, text and page setup. Its formulas are tested beside this file."""

import csv
import io
import zipfile

import openpyxl
import pytest
from openxml_audit import OpenXmlValidator

from relgrowth_compile import compile_plan, load_plan, render
from relgrowth_compile.report.rendering import Publication
from relgrowth_compile.report.workbook.sheets import LANDSCAPE
from tests.support import EXAMPLES, derived, published, write

FORMULA = '=HYPERLINK("x") R&G &[Page]'
MARKUP = "<r><t>x</t></r>"


def opened(content, **options):
    return openpyxl.load_workbook(io.BytesIO(content), **options)


def texts(sheet):
    return [cell.value for row in sheet for cell in row if isinstance(cell.value, str)]


@pytest.fixture(scope="module")
def carrier():
    publication = published("carrier")
    content = publication.write("xlsx")
    return publication, content, opened(content, data_only=True)


def test_the_same_plan_gives_the_same_bytes(carrier):
    publication, content, book = carrier
    assert publication.write("xlsx") == content
    assert book.properties.created.date() == book.properties.modified.date() == publication.subject.plan.program.date
    assert {part.date_time[0] for part in zipfile.ZipFile(io.BytesIO(content)).infolist()} == {1980}


def test_the_file_is_valid_open_xml(carrier):
    assert OpenXmlValidator().validate(write("plan.xlsx", carrier[1])).errors == []


def test_the_chart_is_native_and_holds_the_planning_curve(carrier):
    publication, _, book = carrier
    [chart] = book["Summary"]._charts
    planned = chart.series[0].yVal.numRef
    heights = [float(point.v) for point in planned.numCache.pt]
    assert planned.f.startswith("Curve!")
    assert (heights[0], heights[-1]) == pytest.approx((68, publication.subject.goals.final))


def test_the_first_sheet_carries_the_markings(carrier):
    publication, _, book = carrier
    assert publication.subject.plan.document.markings.distribution_statement in texts(book["Summary"])
    assert texts(book["Summary"])[-2].endswith("Distribution statement: D\nPOC: reliability@example.org")


def test_a_fraction_cannot_be_entered_as_a_whole_percentage(carrier):
    [(sheet, cell)] = carrier[2].defined_names["fix_effectiveness"].destinations
    [rule] = [rule for rule in carrier[2][sheet].data_validations.dataValidation if cell.replace("$", "") in rule]
    assert (rule.type, rule.formula1, rule.formula2) == ("decimal", "0", "1")


def test_every_sheet_prints_one_page_wide_and_legibly(carrier):
    for sheet in carrier[2]:
        width = sum(column.width * (column.max - column.min + 1) for column in sheet.column_dimensions.values())
        assert width < (1.1 * LANDSCAPE if sheet.page_setup.orientation == "landscape" else 120), sheet.title
        assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToWidth in (None, 1)
    assert [sheet.title for sheet in carrier[2] if sheet.page_setup.fitToHeight != 0] == ["Summary"]
    assert {"Expected failures", "Contractor test", "PQT"} <= set(texts(carrier[2]["Phases"]))


def test_a_users_text_is_never_a_formula_or_markup():
    paths = "program.name phases[DT-1].name requirement.metric document.markings.banner"
    changes = {**dict.fromkeys(paths.split(), FORMULA), "rationale.growth.fix_effectiveness": MARKUP}
    publication = Publication(derived(changes=changes))
    content = publication.write("xlsx")
    book, parts = opened(content), zipfile.ZipFile(io.BytesIO(content))
    kinds = {cell.data_type for sheet in book for row in sheet for cell in row if "HYPERLINK" in str(cell.value)}
    assert kinds == {"s"}
    assert MARKUP in map(str.strip, texts(book["Inputs"]))
    assert b"<c:f>HYPERLINK" not in parts.read("xl/charts/chart1.xml")
    for sheet in book:
        assert sheet["A1"].value == sheet.cell(sheet.max_row, 1).value == FORMULA
        for margin in (sheet.oddHeader, sheet.oddFooter):
            assert margin.center.text.replace("&B", "").replace("&&", "&") == FORMULA
    table = list(csv.reader(publication.files("csv", "plan")["tables/phases.csv"].decode("utf-8-sig").splitlines()))
    assert table[0] == table[-1] == table[3][:1] == [f"'{FORMULA}"]
    assert float(table[3][table[1].index("after_fixes")]) == pytest.approx(192.609, abs=5e-4)


def test_a_what_if_says_so_on_every_sheet():
    plan = compile_plan(load_plan(EXAMPLES["avionics"], changes=["growth.growth_rate=0.3"]))
    for sheet in opened(render(plan, "xlsx"), data_only=True):
        assert sheet["A1"].value.endswith("--set growth.growth_rate=0.3")
        assert sheet.oddHeader.center.text.endswith("What-if")
