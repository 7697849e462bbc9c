"""A document's markings: its banner, CUI designation indicator block and distribution statement."""

import re
from typing import Annotated, Literal

from relgrowth_compile.spec import kinds
from relgrowth_compile.spec.fields import Name, Section, Sentence, keyword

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
