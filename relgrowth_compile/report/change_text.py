"""A review, for the terminal."""

from collections.abc import Sequence

from relgrowth_compile.report.change_report import RESULTS_TITLE, ChangeReport, Row, by_urgency, report_of, tally
from relgrowth_compile.report.screen import Screen
from relgrowth_compile.results.table import Table
from relgrowth_compile.review.change import Review

_STYLES = {"worse": "red", "better": "green", "+": "green", "-": "red"}


def review_text(review: Review, color: bool = False) -> str:
    screen = Screen(color)
    for change in by_urgency(review):
        _plan(screen, report_of(change))
    screen.gap()
    screen.line(tally(review))
    return screen.text(review.banner)


def _plan(screen: Screen, report: ChangeReport) -> None:
    change = report.change
    screen.gap()
    screen.line(report.headline, "red" if change.weakened or change.errors or change.old_errors else "bold")
    screen.line(report.place if change.name == change.file else f"{change.name} ({report.place})")
    _items(screen, "Errors in the old revision", [f"line {item.line}: {item.message}" for item in change.old_errors])
    reasons = [f"! {code} ({level}): {message}" for code, level, message in report.reasons.texts]
    _items(screen, "Reasons", reasons, "red" if change.weakened else "yellow")
    _rows(screen, RESULTS_TITLE, report.results)
    _rows(screen, "Consequences", report.figures)
    _rows(screen, "Risks", report.risks)
    findings = [f"+ {item.severity}: {item.message}" for item in change.findings_gained]
    findings += [f"- {item.severity}: {item.message}" for item in change.findings_lost]
    _items(screen, "Findings", findings)
    _items(screen, "To question", [f"! {notice}" for notice in report.notices], "yellow")
    if causes := [
        (item.figure * (not index), *share) for item in report.causes for index, share in enumerate(item.shares)
    ]:
        screen.heading("Causes")
        screen.table(Table.of([""] * 4, [(figure, size, path, remark) for figure, path, size, remark in causes], [1]))
    _rows(screen, "Phases", report.phases)
    _rows(screen, "Inputs", report.inputs)


def _rows(screen: Screen, title: str, rows: Sequence[Row]) -> None:
    if rows:
        screen.heading(title)
        moves = [{"+": row.after, "-": row.before}.get(row.sign, f"{row.before} -> {row.after}") for row in rows]
        cells = [(f"{row.sign} {row.name}", move, row.remark) for row, move in zip(rows, moves, strict=True)]
        screen.table(Table.of([""] * 3, cells), [_STYLES.get(row.remark) or _STYLES.get(row.sign) for row in rows])


def _items(screen: Screen, title: str, texts: Sequence[str], style: str | None = None) -> None:
    if texts:
        screen.heading(title)
    for text in texts:
        screen.paragraph(text, style, "  ", 2)
