"""The six curves that RADC-TR-84-20 compares in section 5.2.4, fitted to cumulative MTBF by least squares.

The report names the curves and its two measures of fit, and gives no equations, so these are unconfirmed.
"""

import math
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from relgrowth_compile.methods.crow_amsaa import Array

CurveId = Literal["duane", "ibm", "exponential", "lloyd_lipow", "aroef", "simple_exponential"]
_MOST_POINTS = 2000
"""More are thinned, which bounds the time of the fit."""
_LOG_LIMIT = 25.0
"""Bounds each log parameter, so that no exponential overflows."""


class Curve(NamedTuple):
    """It is fitted with time in units of the last failure's, and cumulative MTBF in units of its mean."""

    symbols: tuple[str, ...]
    function: Callable[..., Array]
    starts: Sequence[tuple[float, ...]]
    in_units: Callable[..., tuple[float, ...]]
    """From the unit of time, the unit of MTBF and the fitted parameters, to the parameters in the log's own units."""


CURVES: dict[CurveId, Curve] = {
    "duane": Curve(("K", "α"), lambda t, k, a: k * t**a, [(1, 0.4)], lambda t, y, k, a: (k * y / t**a, a)),
    "ibm": Curve(
        ("λ", "K1", "K2"),
        lambda t, rate, k1, k2: t / (rate * t - k1 * np.expm1(-k2 * t)),
        [(0.5, 0.3, speed) for speed in (0.5, 5, 50, 500)],
        lambda t, y, rate, k1, k2: (rate / y, k1 * t / y, k2 / t),
    ),
    "exponential": Curve(
        ("K", "K1", "K2"),
        lambda t, k, k1, k2: k * (1 - k1 * np.exp(-k2 * t)),
        [(1.5, 0.7, speed) for speed in (0.3, 3, 30, 300)],
        lambda t, y, k, k1, k2: (k * y, k1, k2 / t),
    ),
    "lloyd_lipow": Curve(
        ("K", "K1"), lambda t, k, k1: k - k1 / t, [(1, 1e-5), (1, 0.01)], lambda t, y, k, k1: (k * y, k1 * y * t)
    ),
    "aroef": Curve(
        ("K", "K1"), lambda t, k, k1: k * np.exp(-k1 / t), [(1, 1e-3), (1.5, 0.1)], lambda t, y, k, k1: (k * y, k1 * t)
    ),
    "simple_exponential": Curve(
        ("K", "K1"), lambda t, k, k1: k * np.exp(k1 * t), [(0.6, 1)], lambda t, y, k, k1: (k * y, k1 / t)
    ),
}


class FittedCurve(NamedTuple):
    """A curve's parameters, with R-bar = 100·mean(|Y − fit|/Y) and R.E. = Σ(Y − fit)²/Σ(Y − mean Y)².

    Times and MTBFs are in any one unit. Source: RADC-TR-84-20, 5.2.4.
    """

    parameters: tuple[float, ...]
    r_bar: float
    """100·mean(|Y − fit|/Y)."""
    residual: float
    """R.E. = Σ(Y − fit)²/Σ(Y − mean Y)²."""


def fit(curve: Curve, times: Array, cumulative_mtbf: Array) -> FittedCurve | None:
    """Fit with positive parameters and equal weights. A very long log is fitted on evenly spaced failures.

    Times and MTBFs are in any one unit. Source: RADC-TR-84-20, 5.2.4.
    """
    from scipy.optimize import least_squares

    time_unit, mtbf_unit = times[-1], cumulative_mtbf.mean()
    t, y, step = times / time_unit, cumulative_mtbf / mtbf_unit, math.ceil(len(times) / _MOST_POINTS)

    def errors(logs: Array) -> Array:
        return np.asarray(np.clip(curve.function(t[::step], *np.exp(logs)) - y[::step], -1e30, 1e30))

    with np.errstate(all="ignore"):
        trials = [
            least_squares(errors, np.log(start), bounds=(-_LOG_LIMIT, _LOG_LIMIT), xtol=1e-12, ftol=1e-13, gtol=1e-12)
            for start in curve.starts
        ]
        best = np.exp(min(trials, key=lambda trial: trial.cost).x)
        values, parameters = curve.function(t, *best), curve.in_units(time_unit, mtbf_unit, *best)
        r_bar, residual = 100 * np.mean(np.abs(y - values) / y), np.sum((y - values) ** 2) / np.sum((y - 1) ** 2)
    if not np.isfinite([*parameters, r_bar, residual]).all():
        return None
    return FittedCurve(tuple(map(float, parameters)), float(r_bar), float(residual))
