import io
import re

import pypdf
import pytest

from relgrowth_compile import render
from tests.support import derived, published


def test_the_pdf_of_the_vehicle_plan():
    pdf = pypdf.PdfReader(io.BytesIO(published("vehicle", "appendix").write("pdf")))
    first, root = " ".join(pdf.pages[0].extract_text().split()), pdf.trailer["/Root"]
    for fact in (
        "requires MTBSA to grow from 103 to 245.6 hours",
        "70.4%",
        "44.7%",
        "Forecast 202.8",
        "MR 148",
        "MR+ 221",
        "MI 103",
        "Figure 1",
    ):
        assert fact in first
    assert len(pdf.pages) <= 8 and re.findall(r"\d+\.\d%", first)[1:3] == ["70.4%", "44.7%"]
    assert (pdf.pages[0].mediabox.width, pdf.pages[0].mediabox.height) == (612, 792)
    assert (root["/Lang"], root["/MarkInfo"]["/Marked"].value, "/StructTreeRoot" in root) == ("en-US", True, True)
    assert pdf.metadata.title == "Light Utility Vehicle (fictional): Reliability Growth Plan"
    assert "4 Risk matrix" in [item.title for item in pdf.outline[1] if not isinstance(item, list)]
    for number, page in enumerate(pdf.pages, start=1):
        assert f"Page {number} of {len(pdf.pages)}" in page.extract_text()
        assert not page.images
        for font in page["/Resources"]["/Font"].values():
            assert "Plan" in font["/BaseFont"] and "/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"]


@pytest.mark.filterwarnings("ignore:.*sRGB2014.icc")  # WeasyPrint leaves its color profile open.
def test_the_pdf_of_a_marked_appendix():
    plan = derived("carrier", {"document.page_size": "a4", "document.pdfa": True})
    pdf = pypdf.PdfReader(io.BytesIO(render(plan, "pdf")))
    assert round(pdf.pages[0].mediabox.width) == 595
    assert b'part="3"' in pdf.trailer["/Root"]["/Metadata"].get_data()
    for number, page in enumerate(pdf.pages, start=1):
        lines = page.extract_text().splitlines()
        assert lines.count("SAMPLE MARKING") == 2 and f"D-{number}" in lines
    places = {}
    pdf.pages[0].extract_text(visitor_text=lambda text, m, t, *_: places.update({text[:13]: pypdf.mult(t, m)[4:]}))
    x, y = places["Controlled by"]
    assert x > 250 and y < 150
