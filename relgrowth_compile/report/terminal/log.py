"""A log's analysis, for the terminal."""

from relgrowth_compile.formatting import counted, given, given_percent, number, percent
from relgrowth_compile.logs.analysis.estimates import LogAnalysis
from relgrowth_compile.report.terminal.layout import Screen
from relgrowth_compile.results.table import Table
from relgrowth_compile.wording.sentences.log import bounds_text, measure_of_log
from relgrowth_compile.wording.sentences.log_report import log_report

_MODES, _INTERVALS = 10, 40


def log_text(log: LogAnalysis, banner: str | None = None, color: bool = False) -> str:
    screen, measure = Screen(color), measure_of_log(log)
    report = log_report(log, measure)
    screen.heading(log.file)
    screen.paragraph(report.results)
    screen.gap()
    screen.paragraph(report.reading)
    screen.gap()
    screen.table(Table.of([""] * 3, report.estimates.rows))
    _part(screen, "Projection", report.projection, report.projections)
    _part(screen, "Crow extended through the test", "", report.evaluations)
    _part(screen, "Six growth curves", report.comparison, report.curve_fits)
    if log.intervals and log.shape != "trial_results":
        screen.heading("Intervals" + f", the last {_INTERVALS}" * (len(log.intervals) > _INTERVALS))
        rows = [
            (
                *(row.phase or "", given(row.start), given(row.end), number(row.failures)),
                *(measure.level(row.estimate.value), bounds_text(measure, row.estimate)),
            )
            for row in log.intervals[-_INTERVALS:]
        ]
        header = ("", "Start", "End", "Failures", measure.metric, f"{given_percent(log.confidence)} bounds")
        screen.table(Table.of(header, rows, range(1, 5)))
    if log.modes:
        screen.heading(f"The leading modes, of {counted(len(log.modes), 'mode')}")
        modes = [
            (mode.name, mode.mode_class or "", number(mode.failures), percent(mode.share), number(mode.fef))
            for mode in log.modes[:_MODES]
        ]
        screen.table(Table.of(("Mode", "Class", "Failures", "Share", "FEF"), modes, range(2, 5)))
    return screen.text(banner)


def _part(screen: Screen, title: str, lead: str, table: Table | None) -> None:
    if table:
        screen.heading(title)
        if lead:
            screen.paragraph(lead)
            screen.gap()
        screen.table(table)
