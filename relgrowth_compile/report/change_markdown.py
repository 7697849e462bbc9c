"""A review as Markdown, for a pull request comment."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from relgrowth_compile.formatting import counted, sentence
from relgrowth_compile.report.change_report import ChangeReport, Row, by_urgency, report_of, tally
from relgrowth_compile.results.table import Table
from relgrowth_compile.review.change import Review
from relgrowth_compile.spec.diagnostics import printable

MARKER = "<!-- relgrowth-diff -->"
"""The first line, by which a workflow finds its own comment again."""
_ROOM = 63_000
"""Bytes. GitHub cuts a comment at 65,536 characters."""
_FIRST = 10
"""Of each list, the items that stand outside the folded detail."""
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "|": "&#124;", "@": "@&#8203;", "#": "#&#8203;"}


def escape(text: str) -> str:
    """Keep text from being read as Markdown, HTML, a mention or a link."""
    inert = re.sub(r"[&<>|@#]", lambda match: _ENTITIES[match[0]], printable(text))
    inert = re.sub(r"[\\`*\[\]~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", inert)
    return re.sub(r"(?i)(?<=:)(?=//)|(?<=www)(?=\.)", "&#8203;", inert)


def review_markdown(review: Review) -> str:
    """Write the review. Past the size limit, detail goes first, and then the plans that are not worse."""
    banner = [f"**{escape(review.banner)}**"] if review.banner else []
    head = [MARKER, *banner, f"## Reliability growth: {tally(review).removesuffix('.')}"]
    reports = list(map(report_of, by_urgency(review)))
    room = _ROOM - _size([*head, *banner])
    kept: list[list[str]] = []
    for report in reports:
        if _size(brief := list(_brief(report))) > room:
            break
        kept.append(brief)
        room -= _size(brief)
    cut = 0
    for blocks, report in zip(kept, reports, strict=False):
        detail = list(_detail(report))
        if _size(detail) > room:
            cut += 1
        else:
            blocks += detail
            room -= _size(detail)
    omitted = [counted(len(reports) - len(kept), "plan")] * (len(kept) < len(reports))
    omitted += [f"the detail of {counted(cut, 'plan')}"] * bool(cut)
    foot = [f"To fit a comment, this leaves out {' and '.join(omitted)}. The redline has it all."] * bool(omitted)
    return "\n\n".join([*head, *(block for blocks in kept for block in blocks), *foot, *banner]) + "\n"


def _size(blocks: Iterable[str]) -> int:
    return sum(len(block.encode()) + 2 for block in blocks)


def _brief(report: ChangeReport) -> Iterator[str]:
    change = report.change
    yield f"### {escape(change.name)}"
    yield f"**{escape(report.headline)}** ({escape(report.place)})"
    yield from _table(replace(report.reasons, rows=report.reasons.rows[:_FIRST]))
    yield from _rows(("The new log", "Old scoring, targets and curve", "New", ""), report.results)
    yield from _rows(("Figure", "Before", "After", "Change"), report.figures)
    yield from _rows(("Risk", "Before", "After", "Change"), report.risks)
    yield from _items(
        [
            *(f"Error at line {error.line}: {error.message}" for error in change.errors[:_FIRST]),
            *(f"Check: {notice}" for notice in report.notices[:_FIRST]),
            *(f"New {item.severity}: {item.message}" for item in change.findings_gained[:_FIRST]),
        ]
    )


def _detail(report: ChangeReport) -> Iterator[str]:
    change = report.change
    causes = [(item.figure, *share) for item in report.causes for share in item.shares]
    other = [
        *(f"Error at line {error.line}: {error.message}" for error in change.errors[_FIRST:]),
        *(f"Check: {notice}" for notice in report.notices[_FIRST:]),
        *(f"New {item.severity}: {item.message}" for item in change.findings_gained[_FIRST:]),
        *(f"Cleared: {item.message}" for item in change.findings_lost),
        *(f"Error in the old revision, at line {error.line}: {error.message}" for error in change.old_errors),
    ]
    for title, blocks in (
        ("Other reasons", _table(replace(report.reasons, rows=report.reasons.rows[_FIRST:]))),
        ("Causes", _table(Table.of(("Figure", "Input", "Contribution", "Remark"), causes))),
        (f"Inputs ({len(report.inputs)})", _rows(("Input", "Before", "After", "Remark"), report.inputs)),
        ("Phases", _rows(("Figure", "Before", "After", "Change"), report.phases)),
        ("Other findings", _items(other)),
    ):
        for block in blocks:
            yield f"<details><summary>{title}</summary>\n\n{block}\n\n</details>"


def _items(texts: Sequence[str]) -> Iterator[str]:
    if texts:
        yield "\n".join(f"- {escape(sentence(text))}" for text in texts)


def _rows(header: Sequence[str], rows: Sequence[Row]) -> Iterator[str]:
    return _table(Table.of(header, [row[1:] for row in rows]))


def _table(table: Table) -> Iterator[str]:
    """Write a table, without any column that is empty."""
    header, rows = table.headings, table.texts
    if rows:
        used = [index for index in range(len(header)) if any(row[index] for row in rows)]
        lines = [header, ["---"] * len(header), *([escape(cell) for cell in row] for row in rows)]
        yield "\n".join(f"| {' | '.join(line[index] for index in used)} |" for line in lines)
