"""The one call that turns any result into any of its formats."""

import warnings
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, get_args

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.compiler.studies import Study
from relgrowth_compile.formatting import listed
from relgrowth_compile.logs.analysis.estimates import LogAnalysis
from relgrowth_compile.report.bundled import missing_characters
from relgrowth_compile.report.charts import Picture
from relgrowth_compile.report.charts.files import figure_files
from relgrowth_compile.report.pdf import Engine, Printed
from relgrowth_compile.report.tables import tables_of, to_csv
from relgrowth_compile.review.change import Change, Review
from relgrowth_compile.review.history import History
from relgrowth_compile.spec.diagnostics import Diagnostic, quoted
from relgrowth_compile.spec.document import Profile
from relgrowth_compile.spec.source import what_if_notice

if TYPE_CHECKING:
    from relgrowth_compile.report.pages.page import Page

Subject = DerivedPlan | Sequence[DerivedPlan] | Change | Review | LogAnalysis
PAGED = ("pdf", "html", "docx")
PICTURES: dict[str, Picture] = {"svg": "svg", "png": "png"}


def render(
    subject: Subject,
    format: str,
    *,
    templates: str | Path | None = None,
    profile: Profile | None = None,
    engine: Engine = "auto",
) -> bytes:
    """Return a result as the bytes of a file.

    A derived plan has the formats pdf, html, docx, xlsx and json. A list of them makes one appendix, as pdf, html or
    docx. A change has those three and text, markdown and json, and a log's analysis those three and text and json.
    `templates` is the folder of a house style. `profile` overrides a plan's `document.profile`, and `engine` chooses
    what prints a PDF. Raises SetupError if that engine cannot run.
    """
    publication = Publication(subject, Path(templates) if templates else None, profile=profile, engine=engine)
    content = publication.write(format)
    for warning in publication.pdf_warnings("") if format == "pdf" else ():
        warnings.warn(warning.message, stacklevel=2)
    return content


class Publication:
    """One result, in as many formats as are asked for. What they share is worked out once."""

    def __init__(
        self,
        subject: Subject,
        templates: Path | None = None,
        histories: Sequence[History | None] = (),
        banner: str | None = None,
        *,
        profile: Profile | None = None,
        engine: Engine = "auto",
    ) -> None:
        """`banner` marks the report of a log, which has no plan to take its markings from."""
        for name, value, choices in (("profile", profile or "full", Profile), ("engine", engine, Engine)):
            if value not in get_args(choices):
                raise ValueError(f"there is no {name} {value!r}; try {listed(get_args(choices), 'or')}")
        self.profile, self.engine = profile, engine
        self.subject = Review(plans=(subject,)) if isinstance(subject, Change) else subject
        self.templates, self.histories, self.banner = templates, histories, banner

    @cached_property
    def page(self) -> "Page":
        from relgrowth_compile.report.pages import compose
        from relgrowth_compile.report.pages.environment import Templates

        subject, templates = self.subject, Templates(self.templates) if self.templates else None
        if isinstance(subject, Review):
            return compose.review_page(subject, templates)
        if isinstance(subject, LogAnalysis):
            return compose.log_page(subject, self.banner, templates)
        plans = [_in_profile(derived, self.profile) for derived in self._plans]
        return compose.plan_page(plans, self._studies, self.histories, templates)

    @cached_property
    def _plans(self) -> list[DerivedPlan]:
        given = list(self.subject) if isinstance(self.subject, Sequence) else [self.subject]
        plans = [plan for plan in given if isinstance(plan, DerivedPlan)]
        if not plans or len(plans) < len(given):
            raise TypeError("render takes a derived plan, a list of them, a change or a log's analysis")
        return plans

    @cached_property
    def _studies(self) -> list[Study]:
        return [Study(derived.solved()) for derived in self._plans]

    @property
    def _what_if(self) -> str | None:
        """What a figure or a table that stands alone must say if it was made with `--set`."""
        return what_if_notice(self.subject.what_if) if isinstance(self.subject, DerivedPlan) else None

    @cached_property
    def printed(self) -> Printed:
        """The PDF. Raises EngineError if no engine can print it."""
        from relgrowth_compile.report.pdf.engines import print_page

        return print_page(self.page, self.engine)

    def pdf_warnings(self, file: str) -> list[Diagnostic]:
        """Say, against `file`, what the PDF lacks of what was asked for."""
        return [Diagnostic("warning", *caveat, file) for caveat in self.printed.caveats]

    def font_warnings(self, file: str) -> list[Diagnostic]:
        """Warn, against `file`, if the page holds characters that the bundled font lacks."""
        text = "".join(map(str, self.page.body.itertext())) + (self.page.banner or "")
        if not (missing := missing_characters(text)):
            return []
        message = f"the bundled font cannot draw {quoted(missing)}; figures show numbers in place of such names"
        mend = "the text falls back on this machine's fonts: install one for that script, and look at the result"
        return [Diagnostic("warning", "font", message, mend, file)]

    def files(self, format: str, stem: str) -> dict[str, bytes]:
        """Return a format's files by their names: one, or a folder of figures or tables."""
        if format in PICTURES:
            charts, marks = self.page.charts, (self.page.banner, self._what_if)
            if isinstance(self.subject, DerivedPlan):
                charts = figure_files(charts, self.subject, self._studies[0])
            return {f"figures/{key}.{format}": chart.draw(PICTURES[format], *marks) for key, chart in charts.items()}
        if format == "csv":
            derived = self._plans[0]
            tables, banner = tables_of(derived, self._studies[0]), derived.plan.document.markings.banner
            return {f"tables/{table.name}.csv": to_csv(table, banner, self._what_if) for table in tables}
        return {f"{stem}.{format}": self.write(format)}

    def write(self, format: str, *, color: bool = False) -> bytes:
        match format, self.subject:
            case "html", _:
                from relgrowth_compile.report.html import to_html

                return to_html(self.page)
            case "pdf", _:
                return self.printed.content
            case "docx", _:
                from relgrowth_compile.report.word.writer import to_docx

                return to_docx(self.page)
            case "xlsx", DerivedPlan() as derived:
                from relgrowth_compile.report.workbook.writer import to_xlsx

                return to_xlsx(derived, self._studies[0])
            case "json", DerivedPlan() | Review() | LogAnalysis() as record:
                return record.to_json().encode()
            case "markdown", Review() as review:
                from relgrowth_compile.report.change_markdown import review_markdown

                return review_markdown(review).encode()
            case "text", Review() as review:
                from relgrowth_compile.report.change_text import review_text

                return review_text(review, color).encode()
            case "text", LogAnalysis() as log:
                from relgrowth_compile.report.log_report import log_text

                return log_text(log, self.banner, color).encode()
        raise ValueError(f"a {type(self.subject).__name__} has no format {format!r}; try {listed(PAGED, 'or')}")


def _in_profile(derived: DerivedPlan, profile: Profile | None) -> DerivedPlan:
    """Return a copy to typeset. A profile only selects sections, so the results and the input hash stay the same."""
    if profile is None:
        return derived
    document = derived.plan.document.model_copy(update={"profile": profile})
    return derived.model_copy(update={"plan": derived.plan.model_copy(update={"document": document})})
