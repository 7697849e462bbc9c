"""The options that `advise` finds, as entries that the editor can apply."""

import os
from collections.abc import Callable, Iterator
from typing import Any

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.forecast import advice
from relgrowth_compile.formatting import given, given_percent
from relgrowth_compile.report.pages.environment import built_in
from relgrowth_compile.report.preview.entries import Entries
from relgrowth_compile.report.preview.form import NEW, ORDER, in_percent
from relgrowth_compile.spec.paths import phase_path, split_path


def options_of(entries: Entries, tried: DerivedPlan, give_way: Callable[[], None]) -> dict[str, Any]:
    """Return the options as HTML, and for each the entries that apply it."""
    found = advice.advice_for(tried.solved(), None, give_way)
    context = {"advice": found, "plan": tried.plan, "measure": tried.measure}
    return {
        "options": built_in().render("preview/options.html", context),
        "entries": [list(_applied(entries, tried, option)) for option in found.remedies],
    }


def _applied(entries: Entries, tried: DerivedPlan, option: advice.RiskOption) -> Iterator[tuple[str, str]]:
    rows = list(entries.rows)
    for edit in option.changes:
        path = entries.by_row(edit.path, tried.plan)
        if not isinstance(edit.value, dict):
            yield path, _typed(path, edit.value)
            continue
        if (name := split_path(path)[1]) is not None:
            rows.append(NEW + os.urandom(4).hex())
            path = phase_path(rows[-1])
            yield from ((f"{path}.name", name), (ORDER, "\n".join(rows)))
        yield from ((f"{path}.{key}", _typed(f"{path}.{key}", value)) for key, value in edit.value.items())


def _typed(path: str, value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return given_percent(value) if in_percent(path) else given(value)
    return "" if value is None else str(value)
