"""Names that the templates of release 1.0.0 used. A house style may hold a copy of any of those templates."""

from collections.abc import Callable
from typing import Any

from relgrowth_compile.formatting import in_sentence, percent
from relgrowth_compile.report.change_report import report_of
from relgrowth_compile.tracking.status import Tracking
from relgrowth_compile.wording.terms import INDICATORS


def _reasons(tracking: Tracking) -> list[str]:
    reason = f"on plan, the probability of this many failures or more is {percent(tracking.tail_probability)}"
    return [reason] * (tracking.flag != "green")


GLOBALS: dict[str, Any] = {
    "SIGNS": {name: in_sentence(text.format(metric="value")) for name, text in INDICATORS.items()},
    "reasons": _reasons,
}
FILTERS: dict[str, Callable[..., Any]] = {
    "account_of": report_of,
    "why_odds_differ": lambda _: "The simulated figures are conditional on the planned discovery rate.",
}
