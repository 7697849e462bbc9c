"""A demonstration that was sized with no plan, for the terminal."""

from relgrowth_compile.derive.solving.demonstrate import DemonstrationSizing
from relgrowth_compile.report.terminal.layout import Screen
from relgrowth_compile.results.table import Table
from relgrowth_compile.wording.sentences import demonstrate as words


def sizing_text(sizing: DemonstrationSizing, color: bool = False) -> str:
    screen = Screen(color)
    screen.paragraph(words.conclusion(sizing), "bold")
    screen.gap()
    screen.table(Table.of([""] * 3, words.facts(sizing)))
    screen.heading(words.OPTIONS_TITLE)
    screen.table(words.option_table(sizing))
    screen.gap()
    screen.paragraph(words.assumption(sizing))
    return screen.text()
