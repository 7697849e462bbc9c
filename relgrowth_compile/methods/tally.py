"""Means and percentiles of a stream of batches, in memory that does not grow with the stream."""

import math

import numpy as np

from relgrowth_compile.methods.crow_amsaa import Array

_BINS = 4096


class Mean:
    """A running mean and its standard error."""

    def __init__(self) -> None:
        self._count, self._sum, self._squares = 0, 0.0, 0.0

    def add(self, values: Array) -> None:
        self._count += len(values)
        self._sum += float(values.sum())
        self._squares += float((values * values).sum())

    @property
    def value(self) -> float:
        return self._sum / self._count

    @property
    def standard_error(self) -> float | None:
        if self._count < 2:
            return None
        return math.sqrt(max(0.0, self._squares / self._count - self.value**2) / (self._count - 1))


class Histogram:
    """Central percentiles. The first batch's 1st and 99th percentiles fix the bins; outliers join the end bins."""

    def __init__(self) -> None:
        self._counts = np.zeros(_BINS + 1, dtype=np.int64)
        self._low, self._width = math.nan, math.nan

    def add(self, values: Array) -> None:
        if math.isnan(self._low):
            low, high = np.quantile(values, (0.01, 0.99))
            self._low, self._width = float(low), float(high - low) / _BINS
        bins = np.clip((values - self._low) / (self._width or math.inf) + 0.5, 0, _BINS)
        self._counts += np.bincount(bins.astype(np.intp), minlength=_BINS + 1)

    def percentile(self, share: float) -> float:
        running = self._counts.cumsum()
        return self._low + self._width * int(np.searchsorted(running, share * running[-1]))
