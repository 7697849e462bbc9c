"""Simulated test programs whose true failure intensities are known."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relgrowth_compile.logs.failure_log import Failure, FailureLog, ModeClass, Run
from relgrowth_compile.methods.crow_amsaa import Array

Random = np.random.Generator
INITIAL_MTBF, STRATEGY, EFFECTIVENESS, PM2_BETA, LENGTH = 75.0, 0.95, 0.7, 0.0008, 6000.0
B_INTENSITY = STRATEGY / INITIAL_MTBF
CAPS = ((1500.0, 1350.0), (3000.0, 2850.0), (4500.0, 4350.0))
"""The time of each corrective action period, and the test time whose modes it corrects."""


def gamma_rates(random: Random) -> Array:
    """The modes that PM2 and AMPM assume."""
    return random.gamma(B_INTENSITY / PM2_BETA / 1000, PM2_BETA, 1000)


def lognormal_rates(random: Random) -> Array:
    """Modes that no method assumes."""
    return random.lognormal(np.log(B_INTENSITY / 200) - 1.6**2 / 2, 1.6, 200)


def power_rates(random: Random) -> Array:
    """Modes whose discovery is close to a power law with β = 0.6, as Crow extended assumes."""
    rates = (random.standard_exponential(3000).cumsum() + 3) ** (-1 / 0.6)
    return np.asarray(rates * B_INTENSITY / rates.sum())


def after_test(first_time: float) -> float:
    return np.inf


def at_caps(first_time: float) -> float:
    return next((time for time, fixed_through in CAPS if first_time <= fixed_through), np.inf)


def at_once(first_time: float) -> float:
    return first_time


FAMILIES = {"Gamma": gamma_rates, "Lognormal": lognormal_rates, "Power law": power_rates}


class Program(NamedTuple):
    """A log, and the truth about the system that it came from."""

    log: FailureLog
    initial_mtbf: float
    management_strategy: float
    fix_effectiveness: float
    """The share of their intensity that the dated corrective actions removed; without any, the mean of all."""
    projected: float
    growth_potential: float
    rates: Array
    """Of its B-modes."""


def simulate(
    random: Random,
    family: Callable[[Random], Array] = gamma_rates,
    fix_time: Callable[[float], float] = at_caps,
    length: float = LENGTH,
    achieved: float = 1.0,
) -> Program:
    """Each corrective action has its own effectiveness, with a deviation of 0.1, which the log gives.

    It really achieves the share `achieved` of that.
    """
    rates, a_intensity = np.maximum(family(random), 1e-300), (1 - STRATEGY) / INITIAL_MTBF
    fefs = random.beta(20 * EFFECTIVENESS, 20 * (1 - EFFECTIVENESS), len(rates))
    assessed, fefs = fefs, achieved * fefs
    firsts = random.standard_exponential(len(rates)) / rates
    log = FailureLog("simulated.csv", runs={"": Run(length, "time")}, unit="hours")
    log.failures += [
        Failure(t, "", "a", "A", 0) for t in random.uniform(0, length, random.poisson(a_intensity * length))
    ]
    kind: ModeClass = "BC" if fix_time is at_once else "BD"
    seen, fixed = firsts <= length, np.zeros(len(rates), dtype=bool)
    for index in np.flatnonzero(seen):
        name, first, rate = f"b{index}", float(firsts[index]), rates[index]
        fix = min(fix_time(first), length)
        before = random.uniform(first, fix, random.poisson(rate * (fix - first)))
        after = random.uniform(fix, length, random.poisson((1 - fefs[index]) * rate * (length - fix)))
        log.failures += [Failure(float(time), "", name, kind, 0) for time in (first, *before, *after)]
        log.effectiveness[name], fixed[index] = float(assessed[index]), fix < length
        if kind == "BD" and fix < length:
            log.fix_times[name] = fix
    log.failures.sort()
    initial, removed = a_intensity + rates.sum(), fefs * rates
    return Program(
        log,
        initial_mtbf=1 / initial,
        management_strategy=rates.sum() / initial,
        fix_effectiveness=removed[fixed].sum() / rates[fixed].sum() if log.fix_times else EFFECTIVENESS,
        projected=1 / (initial - removed[seen].sum()),
        growth_potential=1 / (initial - removed.sum()),
        rates=rates,
    )
