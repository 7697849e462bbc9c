import inspect
import re
from functools import cache
from importlib import import_module

import pytest

from tests.support import ROOT
from tests.verification.figures import CASES, Figure

for subject in ("planning", "forecast", "demonstrate", "log"):
    import_module(f"tests.verification.{subject}_cases")


@cache
def figures_of(title):
    return list(CASES[title]())


@pytest.mark.parametrize("title", CASES)
def test_every_reference_figure(title):
    figures = figures_of(title)
    assert figures
    assert [figure for figure in figures if not figure.agrees] == []


@pytest.mark.parametrize(
    ("ours", "truncated", "agrees"),
    [(54.804, False, True), (54.806, False, False), (54.809, True, True), (54.811, True, False), (54.79, True, False)],
)
def test_agreement_is_to_the_last_printed_digit(ours, truncated, agrees):
    assert Figure("", "", "54.80", ours, truncated).agrees == agrees


def shown(figure, page):
    """Write our figure. An optimizer's last digit depends on the machine, so the page keeps one that is as near."""
    places = len(figure.printed.partition(".")[2]) + (not figure.within or "α" in figure.name)
    start = f"| {figure.name} | {figure.source} | {figure.printed} | "
    for text in re.findall(re.escape(start) + rf"(-?[\d,]+\.\d{{{places}}}) \|", page):
        if abs(float(text.replace(",", "")) - figure.ours) <= 0.5 * 10**-places + 1e-6 * abs(figure.ours):
            return f"{start}{text} |"
    return start + (f"{figure.ours:,d}" if isinstance(figure.ours, int) else f"{figure.ours:,.{places}f}") + " |"


def test_the_verification_page_is_current(generated):
    lines, page = [], (ROOT / "docs/verification.md").read_text("utf-8")
    for title, figures in CASES.items():
        lines += [
            f"### {title}",
            "",
            inspect.getdoc(figures),
            "",
            "| Figure | Source | Reference | Ours |",
            "| --- | --- | ---: | ---: |",
        ]
        lines += [*(shown(figure, page) for figure in figures_of(title)), ""]
    generated("docs/verification.md", "\n".join(lines), "figures")
    summary = ["| Subject | Figures | Sources |", "| --- | ---: | --- |"]
    for title in CASES:
        anchor, figures = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-"), figures_of(title)
        summary.append(
            f"| [{title}](#{anchor}) | {len(figures)} | {'; '.join(dict.fromkeys(f.source for f in figures))} |"
        )
    generated("docs/verification.md", "\n".join(summary) + "\n", "summary")
