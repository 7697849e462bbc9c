"""The six curves of RADC-TR-84-20, beside each other. Nothing else rests on them."""

import numpy as np

from relgrowth_compile.logs.analysis.estimates import CurveFit
from relgrowth_compile.logs.analysis.growth import FailureHistory
from relgrowth_compile.logs.failure_log import LOG_KEY
from relgrowth_compile.methods import growth_curves
from relgrowth_compile.results.finding import Finding

_LEAST_POINTS, _CURVE_STEPS = 5, 80


def compare_curves(history: FailureHistory) -> tuple[tuple[CurveFit, ...], list[Finding]]:
    times, counts = history.running_counts
    if history.log.one_shot or history.unobserved or len(np.unique(times)) < _LEAST_POINTS:
        return (), [
            Finding.note(
                "no-comparison",
                LOG_KEY,
                f"the six curves are not fitted, because they need failures at {_LEAST_POINTS} or more distinct test "
                "times, observed from the start",
            )
        ]
    cumulative = times / counts
    if np.ptp(cumulative) <= 1e-9 * cumulative.max():
        return (), [
            Finding.note(
                "no-comparison", LOG_KEY, "the six curves are not fitted, because the cumulative MTBF does not vary"
            )
        ]
    drawn = np.union1d(*(spaced(times[0], times[-1], _CURVE_STEPS // 2) for spaced in (np.linspace, np.geomspace)))
    fits = (
        CurveFit(
            id=name,
            symbols=curve.symbols,
            parameters=fit.parameters,
            r_bar=fit.r_bar,
            residual=fit.residual,
            points=tuple(zip(drawn.tolist(), curve.function(drawn, *fit.parameters).tolist(), strict=True)),
        )
        for name, curve in growth_curves.CURVES.items()
        if (fit := growth_curves.fit(curve, times, cumulative))
    )
    return tuple(fits), []
