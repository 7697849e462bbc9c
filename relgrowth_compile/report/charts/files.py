"""The names of the files under figures/. Other documents link to them, so they do not follow the page."""

import re
from collections.abc import Iterator, Mapping

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.compiler.studies import Study
from relgrowth_compile.report.charts import CHARTS, Chart


def figure_files(printed: Mapping[str, Chart], derived: DerivedPlan, study: Study) -> dict[str, Chart]:
    """Return a plan's figures by file stem: those of release 1.0.0 in its order, and then the page's others."""
    on_page = {chart.name: chart for chart in reversed(list(printed.values()))}
    charts = [on_page.get(name) or Chart(name, tuple(subjects)) for name, *subjects in _released(derived, study)]
    charts += [chart for chart in printed.values() if not any(chart is listed for listed in charts)]
    return {f"{number:02}-{chart.name.replace('_', '-')}": chart for number, chart in enumerate(charts, start=1)}


def is_figure_file(stem: str) -> bool:
    """Say whether a build could have written a figure of this name."""
    found = re.fullmatch(r"\d+-([a-z\d-]+)", stem)
    return found is not None and found[1].replace("-", "_") in CHARTS


def _released(derived: DerivedPlan, study: Study) -> Iterator[tuple[str, *tuple[object, ...]]]:
    """Yield each figure's name and subjects. Never add one: that would renumber those after it."""
    yield "overview", derived
    if study.trade:
        yield "operating_characteristic", derived
        yield "goal_by_length", derived, study.trade.judged
        yield "best_split", derived, study.trade.judged
    yield "planning_curve", derived
    if any(phase.last_day for phase in derived.phases):
        yield "calendar", derived
    if derived.tracking:
        log = derived.tracking.log
        yield "results", derived
        if len(log.curves.cumulative_mtbf) > 1:
            yield "duane_plot", log, derived.measure
        if log.curves.distinct_modes:
            yield "mode_staircase", log, derived.measure, derived.curves.expected_modes
        if log.modes:
            yield "pareto", log
    if len(derived.compared) > 1:
        yield "models", derived
    if derived.curves.expected_modes:
        yield from ((name, derived) for name in ("expected_modes", "new_mode_rate", "share_surfaced"))
    if study.simulation:
        yield "fan", derived, study.simulation.forecast
    if study.forecast_sensitivity.swings:
        yield "tornado", derived, study.forecast_sensitivity
    if derived.costs:
        yield "break_even", derived
