"""Compile a reliability growth plan.

>>> derived = compile_plan(load_plan("plan.yaml"))
>>> pdf = render(derived, "pdf")

Names load on first use, so that importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from relgrowth_compile.version import __version__

if TYPE_CHECKING:
    from relgrowth_compile.compiler.compile import compile_plan
    from relgrowth_compile.compiler.derived_plan import DerivedPlan, load_derived
    from relgrowth_compile.compiler.loading import load_plan, parse_plan
    from relgrowth_compile.compiler.studies import advise, trade
    from relgrowth_compile.derive.demonstrate import demonstrate
    from relgrowth_compile.forecast.simulation import simulate
    from relgrowth_compile.logs.calibrate import calibrate
    from relgrowth_compile.logs.track import track
    from relgrowth_compile.replanning.replan import replan
    from relgrowth_compile.report.rendering import render
    from relgrowth_compile.review.change import Change
    from relgrowth_compile.review.compare import diff_plans
    from relgrowth_compile.spec.diagnostics import Diagnostic, InputError, SetupError
    from relgrowth_compile.spec.plan import Plan

_HOMES = {
    "Change": "review.change",
    "DerivedPlan": "compiler.derived_plan",
    "Diagnostic": "spec.diagnostics",
    "InputError": "spec.diagnostics",
    "Plan": "spec.plan",
    "SetupError": "spec.diagnostics",
    "advise": "compiler.studies",
    "calibrate": "logs.calibrate",
    "compile_plan": "compiler.compile",
    "demonstrate": "derive.demonstrate",
    "diff_plans": "review.compare",
    "load_derived": "compiler.derived_plan",
    "load_plan": "compiler.loading",
    "parse_plan": "compiler.loading",
    "render": "report.rendering",
    "replan": "replanning.replan",
    "simulate": "forecast.simulation",
    "track": "logs.track",
    "trade": "compiler.studies",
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
    "calibrate",
    "compile_plan",
    "demonstrate",
    "diff_plans",
    "load_derived",
    "load_plan",
    "parse_plan",
    "render",
    "replan",
    "simulate",
    "track",
    "trade",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
