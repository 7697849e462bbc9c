"""A plan's `document` key: form, narrative and markings."""

import re
from collections.abc import Mapping
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, BeforeValidator

from relgrowth_compile.spec import kinds
from relgrowth_compile.spec.fields import Date, Flag, Name, Paragraphs, Section, Sentence, keyword
from relgrowth_compile.spec.scalars import ScalarError

_CUI_BANNER = re.compile(r"(?<!\bNO )(?<!\bNOT )(?<!\bNON-)\b(CUI|CONTROLLED UNCLASSIFIED)\b|^CONTROLLED(//|$)", re.I)
_LETTER = re.compile(
    r"\W*(?i:dist(?:ribution|\.)?\s+(?:statement\W*)?|statement\s+)?([A-F])(?:\s*[.:;,–—-]|$|\s+[A-Z])"
)
_MAILBOX_OR_PHONE = re.compile(r"\S@\S+\.\S|\d{3}\D{0,2}\d{4}")


class Cui(Section):
    """The CUI designation indicator block. It takes a distribution letter, a dissemination control or neither."""

    controlled_by: Sentence = kinds.presentation(description="The component and office that control the information.")
    category: Name = kinds.presentation(description="The CUI category or categories.")
    poc: Name = kinds.presentation(
        description="The point of contact: a name and telephone number, or an office mailbox."
    )
    distribution: Annotated[Literal["B", "C", "D", "E", "F"], keyword(*"BCDEF")] | None = kinds.presentation(
        default=None, description="The distribution statement's letter. A, public release, cannot apply to CUI."
    )
    dissemination_control: Name | None = kinds.presentation(
        default=None, description="A limited dissemination control, such as FEDCON. Not with a distribution statement."
    )

    @property
    def poc_reachable(self) -> bool:
        return bool(_MAILBOX_OR_PHONE.search(self.poc))


class Markings(Section):
    """Nothing is marked unless it is given here."""

    banner: Name | None = kinds.presentation(default=None, description="Printed at the top and bottom of every page.")
    cui: Cui | None = kinds.presentation(
        default=None, description="The designation indicator block on the first page. It needs a banner."
    )
    distribution_statement: Sentence | None = kinds.presentation(
        default=None, description="The distribution statement in full, in the author's own words."
    )

    @property
    def banner_says_cui(self) -> bool:
        return bool(_CUI_BANNER.search(self.banner or ""))

    @property
    def stated_letter(self) -> str | None:
        """The letter that the distribution statement opens with, if it opens with one."""
        opening = _LETTER.match(self.distribution_statement or "")
        return opening[1] if opening else None

    @property
    def statement_in_full(self) -> bool:
        """Whether the statement says more than “Distribution Statement D”."""
        return len((self.distribution_statement or "").split()) > (3 if self.stated_letter else 0)


Profile = Literal["appendix", "full", "handbook"]
Block = Literal[
    "title",
    "summary",
    "front",
    "system",
    "assumptions",
    "planning_curve",
    "results",
    "demonstration",
    "risks",
    "resources",
    "management",
    "method",
    "history",
    "models",
    "feasibility",
    "trade",
    "odds",
    "remedies",
    "analysis",
    "calculation",
    "closing",
]


class Passage(Section):
    """Markdown, inline or from a file. `{{ goals.development_goal }}` quotes a derived figure."""

    text: Paragraphs | None = kinds.presentation(default=None, description="The Markdown itself.")
    file: Sentence | None = kinds.presentation(default=None, description="A Markdown file, relative to the plan.")


def _passage(value: object) -> object:
    return value if value is None or isinstance(value, Mapping | Passage) else {"text": value}


_Told = Annotated[Passage | None, BeforeValidator(_passage, json_schema_input_type=Passage | str | None)]


class Narrative(Section):
    """The prose that a TEMP reviewer expects. Each is Markdown, or `{file: name.md}`."""

    system: _Told = kinds.presentation(
        default=None, title="System description", description="The system and its configuration."
    )
    mission_profile: _Told = kinds.presentation(
        default=None, title="Mission profile", description="The operating modes, their durations and the environment."
    )
    requirement_source: _Told = kinds.presentation(
        default=None, title="Source of the requirement", description="The document and paragraph that state it."
    )
    failure_definition: _Told = kinds.presentation(
        default=None, title="Failure definition and scoring", description="What counts as a failure, and who scores it."
    )
    design_for_reliability: _Told = kinds.presentation(
        default=None, title="Design for reliability", description="The work that delivers the initial reliability."
    )
    fracas: _Told = kinds.presentation(
        default=None,
        title="FRACAS and the review board",
        description="How failures are reported, analyzed and corrected.",
    )
    tracking: _Told = kinds.presentation(
        default=None, title="How growth will be tracked", description="Methods and reporting."
    )
    rebaseline: _Told = kinds.presentation(
        default=None,
        title="Conditions for a new baseline",
        description="What triggers a new plan, and who approves it.",
    )
    resources: _Told = kinds.presentation(
        default=None, title="Test resources", description="Test articles, sites, people and funds."
    )

    def passages(self) -> dict[str, Passage]:
        return {key: passage for key, passage in self if passage is not None}


class Approval(Section):
    """One line of the approval block."""

    role: Name = kinds.presentation(description="The signer's position.")
    name: Name | None = kinds.presentation(
        default=None, description="The signer's name. Without one the line is left blank."
    )
    organization: Name | None = kinds.presentation(default=None, description="The signer's office.")


class Criterion(Section):
    """Entrance and exit criteria for one event."""

    event: Name = kinds.presentation(description="A phase, the demonstration or a decision point.")
    entrance: Sentence | None = kinds.presentation(
        default=None, description="What must hold before it. It may quote derived figures."
    )
    exit: Sentence | None = kinds.presentation(
        default=None, description="What must hold after it. It may quote derived figures."
    )


class Milestone(Section):
    """A named date, drawn on the planning curve against the calendar."""

    name: Name = kinds.presentation(description="A decision point or review, such as Milestone C.")
    date: Date = kinds.presentation(description="Its date.")


def _letter(text: str) -> str:
    if not (text.isascii() and text.isalnum() and len(text) <= 3):
        raise ScalarError("appendix", "an appendix is named by up to three letters or digits", "write, say, D")
    return text.upper()


class Document(Section):
    """Form, narrative and markings."""

    title: Name | None = kinds.presentation(default=None, description="The default is Reliability Growth Plan.")
    profile: Annotated[Profile, keyword(*get_args(Profile))] = kinds.presentation(
        default="full",
        description="appendix is the part that is signed. full adds the studies. handbook has only published methods.",
    )
    omit: tuple[Annotated[Block, keyword(*get_args(Block))], ...] = kinds.presentation(
        default=(), description="Sections to leave out, by the names of their template blocks."
    )
    appendix: Annotated[Name, AfterValidator(_letter)] | None = kinds.presentation(
        default=None, description="The appendix letter. Pages, figures and tables become D-1, D-2."
    )
    organization: Name | None = kinds.presentation(default=None, description="The issuing organization.")
    logo: Sentence | None = kinds.presentation(default=None, description="A PNG or JPEG file, relative to the plan.")
    page_size: Annotated[Literal["letter", "a4"], keyword("letter", "a4")] = kinds.presentation(
        default="letter", description="The paper."
    )
    approvals: tuple[Approval, ...] = kinds.presentation(default=(), description="The approval block.")
    narrative: Narrative = kinds.presentation(default_factory=Narrative, description="Prose sections.")
    criteria: tuple[Criterion, ...] = kinds.presentation(
        default=(), description="The entrance and exit criteria table."
    )
    milestones: tuple[Milestone, ...] = kinds.presentation(
        default=(), max_length=40, description="Named dates for the calendar figure."
    )
    markings: Markings = kinds.presentation(
        default_factory=Markings, description="Banner, CUI block and distribution statement."
    )
    reference_docx: Sentence | None = kinds.presentation(
        default=None, description="A Word file whose styles the DOCX takes, relative to the plan."
    )
    pdfa: Flag = kinds.presentation(default=False, description="Write the PDF in the PDF/A-3a archival form.")
