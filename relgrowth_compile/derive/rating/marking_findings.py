"""Markings that depart from DoD's guidance on the CUI designation indicator block."""

from collections.abc import Iterator

from relgrowth_compile.derive.solving.solved_plan import SolvedPlan
from relgrowth_compile.results.finding import Finding

_AT = "document.markings"


def marking_findings(solved: SolvedPlan) -> Iterator[Finding]:
    markings = solved.plan.document.markings
    block, statement, stated = markings.cui, markings.distribution_statement, markings.stated_letter
    if stated == "A" and (block or markings.banner_says_cui):
        yield Finding.warning(
            "cui-public-release",
            f"{_AT}.distribution_statement",
            "Distribution Statement A approves public release, and cannot apply to a document that is marked as CUI",
            "give one of the statements B to F, or delete the CUI markings",
        )
    if block is None:
        if markings.banner_says_cui:
            yield Finding.warning(
                "cui-block-missing",
                f"{_AT}.banner",
                "the banner marks the document as CUI, but it has no CUI designation indicator block",
                "add document.markings.cui, with controlled_by, category and poc",
            )
    elif (control := block.dissemination_control) and (block.distribution or statement):
        yield Finding.warning(
            "statement-and-control",
            f"{_AT}.cui.dissemination_control",
            f"the document has both a distribution statement and the limited dissemination control {control}; DoD "
            "marking guidance permits only one of them",
            "delete dissemination_control, or delete the distribution statement and its letter",
        )
    elif block.distribution and not markings.statement_in_full:
        yield Finding.warning(
            "statement-missing",
            f"{_AT}.cui.distribution",
            f"the CUI designation indicator block cites Distribution Statement {block.distribution}, which is not "
            "given in full",
            "write document.markings.distribution_statement, with its reason, its date and the controlling office",
        )
    elif stated and stated not in ("A", block.distribution):
        yield Finding.warning(
            "statement-letter-differs",
            f"{_AT}.distribution_statement",
            f"the statement is Distribution Statement {stated}, but the CUI designation indicator block cites "
            f"{block.distribution or 'no letter'}",
            f"write `distribution: {stated}` in the block" + ", or correct the statement" * bool(block.distribution),
        )
