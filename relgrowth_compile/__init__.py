"""Compile a reliability growth plan.

>>> derived = compile_plan(load_plan("plan.yaml"))
>>> pdf = render(derived, "pdf")

Names load on first use, so that importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from relgrowth_compile.version import __version__

if TYPE_CHECKING:
    from relgrowth_compile.derive.compiler import compile_plan
    from relgrowth_compile.derive.derived import DerivedPlan, load_derived
    from relgrowth_compile.derive.loading import load_plan, parse_plan
    from relgrowth_compile.derive.odds.advice import advise
    from relgrowth_compile.derive.odds.simulation import simulate
    from relgrowth_compile.derive.odds.trade import trade
    from relgrowth_compile.derive.tracking.analysis import track
    from relgrowth_compile.report.rendering import render
    from relgrowth_compile.review.change import Change
    from relgrowth_compile.review.compare import diff_plans
    from relgrowth_compile.spec.diagnostics import Diagnostic, InputError, SetupError
    from relgrowth_compile.spec.plan import Plan

_HOMES = {
    "Change": "review.change",
    "DerivedPlan": "derive.derived",
    "Diagnostic": "spec.diagnostics",
    "InputError": "spec.diagnostics",
    "Plan": "spec.plan",
    "SetupError": "spec.diagnostics",
    "advise": "derive.odds.advice",
    "compile_plan": "derive.compiler",
    "diff_plans": "review.compare",
    "load_derived": "derive.derived",
    "load_plan": "derive.loading",
    "parse_plan": "derive.loading",
    "render": "report.rendering",
    "simulate": "derive.odds.simulation",
    "track": "derive.tracking.analysis",
    "trade": "derive.odds.trade",
}
__all__ = [
    "Change",
    "DerivedPlan",
    "Diagnostic",
    "InputError",
    "Plan",
    "SetupError",
    "__version__",
    "advise",
    "compile_plan",
    "diff_plans",
    "load_derived",
    "load_plan",
    "parse_plan",
    "render",
    "simulate",
    "track",
    "trade",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
