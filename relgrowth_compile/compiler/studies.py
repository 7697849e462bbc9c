"""The studies of a plan, from where its test results leave it."""

from relgrowth_compile.compiler.compile import with_results
from relgrowth_compile.forecast.advice import Advice
from relgrowth_compile.forecast.study import Study
from relgrowth_compile.forecast.trade import Trade, trade_of
from relgrowth_compile.spec.diagnostics import Problem
from relgrowth_compile.spec.plan import Plan


def advise(plan: Plan) -> Advice:
    """Find options for a low forecast or outlook, for a missed goal, and for each risk that is not low."""
    return Study(with_results(plan)).advice


def trade(plan: Plan, *, true_level: float | None = None) -> Trade:
    """Trade the demonstration's length. `true_level` is the final MTBF after degradation unless it is given."""
    solved = with_results(plan)
    if solved.test is None:
        raise plan.source.error([Problem((), "no-demonstration", "the plan has no demonstration to trade", "add one")])
    return trade_of(solved, solved.test, true_level)
