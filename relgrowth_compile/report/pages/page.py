"""A document, ready for any format."""

from dataclasses import dataclass, field
from datetime import date
from typing import TypeAlias

from lxml import etree

from relgrowth_compile.report.charts import Chart, Picture
from relgrowth_compile.spec.attachments import Attachment
from relgrowth_compile.spec.document import Document

Element: TypeAlias = etree._Element


@dataclass(frozen=True)
class Page:
    body: Element
    """An `img` with `data-chart` stands for one of `charts`."""
    charts: dict[str, Chart]
    title: str
    running_title: str
    settings: Document
    style: str
    """The house style's CSS."""
    day: date | None = None
    reference_docx: Attachment | None = None
    drawn: dict[tuple[str, Picture], bytes] = field(default_factory=dict)

    @property
    def banner(self) -> str | None:
        return self.settings.markings.banner

    def picture(self, key: str, kind: Picture) -> bytes:
        """Draw a chart, once for all the formats that use it."""
        if (key, kind) not in self.drawn:
            self.drawn[key, kind] = self.charts[key].draw(kind)
        return self.drawn[key, kind]


def select(element: Element, path: str) -> list[Element]:
    """Return the elements at an XPath."""
    found = element.xpath(path)
    assert isinstance(found, list)
    return [item for item in found if isinstance(item, Element)]


def has_class(element: Element, name: str) -> bool:
    return name in element.get("class", "").split()


def text_of(element: Element) -> str:
    return " ".join("".join(map(str, element.itertext())).split())
