"""Filling the templates, for a plan, several plans, a review or a log."""

import base64
import io
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from lxml import etree
from markupsafe import Markup
from PIL import Image, ImageOps

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.compiler.program import program_of
from relgrowth_compile.compiler.studies import Study
from relgrowth_compile.derive.models import MODELS
from relgrowth_compile.formatting import listed
from relgrowth_compile.logs.analysis.estimates import LogAnalysis
from relgrowth_compile.report.charts import CHARTS, Chart
from relgrowth_compile.report.log_report import measure_of_log
from relgrowth_compile.report.pages.environment import Templates, built_in
from relgrowth_compile.report.pages.numbering import number_page
from relgrowth_compile.report.pages.page import Page, select
from relgrowth_compile.review.change import Review
from relgrowth_compile.review.history import History
from relgrowth_compile.spec.attachments import Attachment
from relgrowth_compile.spec.diagnostics import Problem, file_error
from relgrowth_compile.spec.document import Document, Markings, Profile
from relgrowth_compile.spec.source import WHAT_IF, what_if_notice
from relgrowth_compile.version import __version__

_OUR_FINDINGS = ("forecast-below-plan", "flag-red", "flag-yellow", "phase-behind", "few-failures")
"""Those that rest on this tool's own conventions, which the handbook profile leaves out."""
_ACTIVE = ".//script | .//link | .//iframe | .//object | .//embed | .//meta | .//base | .//a[@rel='attachment']"
_OUTSIDE = ".//*[@src][not(starts-with(@src, 'data:'))]"


@dataclass
class _Composer:
    templates: Templates
    charts: dict[str, Chart] = field(default_factory=dict)

    def chart(self) -> Callable[..., str]:
        """Return the function by which a template asks for a figure."""

        def add(name: str, *subjects: object) -> str:
            if name not in CHARTS:
                raise ValueError(f"there is no figure named {name}; the figures are {listed(list(CHARTS))}")
            key = f"{len(self.charts) + 1:02}-{name.replace('_', '-')}"
            self.charts[key] = Chart(name, subjects)
            return key

        return add

    def fill(self, name: str, context: Mapping[str, Any]) -> Markup:
        return Markup(self.templates.render(name, {"chart": self.chart(), "version": __version__, **context}))

    def page(self, name: str, context: Mapping[str, Any], title: str, settings: Document) -> Page:
        text = self.fill(name, {**context, "settings": settings})
        body = select(etree.HTML(f"<main>{text}</main>", etree.HTMLParser(huge_tree=True)), "//main")[0]
        if found := select(body, f"{_ACTIVE} | {_OUTSIDE}"):
            message = f"a template's <{found[0].tag}> would run or load something, which a document never does"
            raise file_error(str(self.templates.folder), "template", message, "delete it, or use a data: URL")
        number_page(body, settings.appendix)
        return Page(body, self.charts, title, title, settings, self.templates.style())


def plan_page(
    plans: Sequence[DerivedPlan],
    studies: Sequence[Study],
    histories: Sequence[History | None] = (),
    templates: Templates | None = None,
) -> Page:
    """Compose one plan's document, or one appendix from several. The first plan gives the form."""
    composer, lead = _Composer(templates or built_in()), plans[0].plan
    settings = lead.document.model_copy(update={"markings": _shared_markings(plans)})
    programs = list(dict.fromkeys(derived.plan.program.name for derived in plans))
    logo = lead.attachments.get("document.logo")
    cover = {
        "title": settings.title or "Reliability Growth Plan",
        "program": lead.program,
        "subject": listed(programs) if len(programs) <= 3 else f"{programs[0]} and {len(programs) - 1} more",
        "logo": logo_address(logo) if logo else None,
    }
    contexts = [
        {
            **cover,
            **_plan_context(derived, settings.profile),
            "study": study,
            "history": history,
            "standalone": len(plans) == 1,
            "shared": (),
            "plans": plans,
        }
        for derived, study, history in zip(plans, studies, histories or [None] * len(plans), strict=True)
    ]
    name, context = "document.html", contexts[0]
    if len(plans) > 1:
        whole = program_of(plans)
        name, context = "combined.html", {**cover, "whole": whole, "plans": plans, "parts": contexts}
        for position, part in enumerate(contexts):
            part["name"] = _part_name(plans, position)
            own = {"settings": settings, "shared": whole.shared_by(position)}
            part["body"] = composer.fill("document.html", {**part, **own})
        context["include"] = lambda template, part: composer.fill(template, {**part, "settings": settings})
    page = composer.page(name, context, f"{cover['subject']}: {cover['title']}", settings)
    revision = f", revision {lead.program.revision}" if lead.program.revision and len(plans) == 1 else ""
    if notice := what_if_notice([item for derived in plans for item in derived.what_if]):
        page.body.insert(0, paragraph := etree.Element("p", {"class": "what-if"}))
        paragraph.text = notice
    return replace(
        page,
        running_title=f"{WHAT_IF}: " * bool(notice) + page.title + revision,
        day=lead.program.date,
        reference_docx=lead.attachments.get("document.reference_docx"),
    )


def _part_name(plans: Sequence[DerivedPlan], position: int) -> str:
    """Name one of several plans by what sets it apart: its metric, or its program too."""
    own, programs = plans[position], {derived.plan.program.name for derived in plans}
    name = own.measure.metric if len(programs) == 1 else f"{own.plan.program.name}: {own.measure.metric}"
    twins = [
        derived
        for derived in plans
        if (derived.plan.program.name, derived.measure.metric) == (own.plan.program.name, own.measure.metric)
    ]
    return name if len(twins) == 1 else f"{name} (plan {position + 1})"


def _plan_context(derived: DerivedPlan, profile: Profile) -> dict[str, Any]:
    ours = profile != "handbook"
    return {
        "ours": ours,
        "findings": [finding for finding in derived.findings if ours or finding.code not in _OUR_FINDINGS],
        "derived": derived,
        "plan": derived.plan,
        "goals": derived.goals,
        "forecast": derived.forecast,
        "outlook": derived.outlook,
        "test": derived.demonstration,
        "measure": derived.measure,
        "names": derived.measure.symbols,
        "model": MODELS[derived.plan.growth.model],
    }


def _shared_markings(plans: Sequence[DerivedPlan]) -> Markings:
    """Return each marking that any plan gives. Which of two would govern is not ours to guess."""
    shared: dict[str, Any] = {}
    for derived in plans:
        for key, value in derived.plan.document.markings:
            if value and shared.setdefault(key, value) != value:
                message = f"this plan's {key} differs from that of a plan before it, so they cannot share one document"
                problem = Problem(("document", "markings", key), "markings-differ", message, "give them the same one")
                raise derived.plan.source.error([problem])
    return Markings.model_construct(**shared)


def review_page(review: Review, templates: Templates | None = None) -> Page:
    forms = [plan.plan.document for change in review.plans for plan in (change.new, change.old) if plan]
    marked = next(
        (form.markings for form in forms if form.markings.banner or form.markings.distribution_statement), None
    )
    markings = (marked or Markings()).model_copy(update={"banner": review.banner})
    settings = Document(markings=markings, page_size=forms[0].page_size if forms else "letter")
    title = "Redline of " + (review.plans[0].name if len(review.plans) == 1 else "reliability growth plans")
    return _Composer(templates or built_in()).page("redline.html", {"review": review}, title, settings)


def log_page(log: LogAnalysis, banner: str | None = None, templates: Templates | None = None) -> Page:
    settings = Document(markings=Markings.model_construct(banner=banner))
    context = {"log": log, "measure": measure_of_log(log)}
    return _Composer(templates or built_in()).page("log-report.html", context, f"Test results: {log.file}", settings)


_LARGEST = (900, 300)
_MOST_PIXELS = 40_000_000
"""A small file can unpack to gigabytes."""


def logo_address(file: Attachment) -> str:
    """Return the picture as a data: URL, upright, no larger than print needs, and without its metadata."""
    stream = io.BytesIO()
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(file.content)) as picture:
            if picture.width * picture.height > _MOST_PIXELS:
                raise ValueError("too large")
            upright = (ImageOps.exif_transpose(picture) or picture).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        mend = "save it again as a PNG or JPEG, about 600 pixels wide"
        raise file_error(file.label, "logo", "this picture is damaged, or too large", mend) from error
    upright.thumbnail(_LARGEST)
    Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright).convert("RGB").save(stream, "PNG")
    return "data:image/png;base64," + base64.b64encode(stream.getvalue()).decode()
