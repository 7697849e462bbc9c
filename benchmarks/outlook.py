"""The outlook's error and calibration, and the flag's error rates, on programs from a family that it does not assume.

Each program has a finite number of B-modes with gamma-distributed rates. Each mode fails as a Poisson process, and is
corrected at the first CAP whose effective test time covers its first failure. The outlook assumes neither.
"""

import argparse
import json

import numpy as np
from scipy import stats

from relgrowth_compile import parse_plan
from relgrowth_compile.derive.solving.solved_plan import SolvedPlan, solve
from relgrowth_compile.forecast.assumed_system import GrowthCurves
from relgrowth_compile.forecast.outlook import outlook_of
from relgrowth_compile.tracking.actuals import PhaseCount
from relgrowth_compile.tracking.flag import Count, color_of, tail_probability

PHASES = ((1000, 100), (2000, 200), (2400, 200), (1600, 200), (1000, None))
PLAN = {
    "spec_version": 1,
    "program": {"name": "Generator (fictional)"},
    "requirement": {"mtbf": 110, "confidence": 0.8},
    "demonstration": {"length": 2770, "acceptance_probability": 0.75, "degradation": 0.1},
    "growth": {"model": "pm2", "management_strategy": 0.95, "fix_effectiveness": 0.7, "initial_mtbf": 75},
    "phases": [
        {"name": f"P{index}", "length": length, "cap": bool(lag), "lag": lag}
        for index, (length, lag) in enumerate(PHASES)
    ],
}
AFTER = (2, 3, 5)


def program(random: np.random.Generator, solved: SolvedPlan) -> tuple[list[int], float]:
    """Return one program's failures in each phase, and its true probability of acceptance."""
    initial = 75 * np.exp(random.uniform(-0.5, 0.5))
    strategy, effectiveness = random.uniform(0.85, 0.98), random.uniform(0.5, 0.85)
    rates = random.gamma(random.uniform(0.2, 1.0), size=round(np.exp(random.uniform(np.log(20), np.log(300)))))
    rates *= strategy / initial / rates.sum()
    left = 1 - random.beta(8 * effectiveness, 8 * (1 - effectiveness), len(rates))
    first = random.exponential(1 / np.maximum(rates, 1e-300))

    def after(effective_time: float) -> np.ndarray:
        return rates * np.where(first <= effective_time, left, 1)

    failures = []
    for phase in solved.schedule:
        exposure = np.clip(phase.end - np.maximum(first, phase.start), 0, None)
        repeats = after(phase.fixed_before) @ exposure + (1 - strategy) / initial * phase.length
        failures.append(int(((phase.start < first) & (first <= phase.end)).sum() + random.poisson(repeats)))
    final = after(solved.inputs.fixed_through).sum() + (1 - strategy) / initial
    return failures, float(stats.poisson.cdf(solved.test.max_failures, 2770 * final / 0.9))


def outlook_table(random: np.random.Generator, solved: SolvedPlan, count: int) -> None:
    curves, programs = GrowthCurves.as_forecast(solved), [program(random, solved) for _ in range(count)]
    truth = np.array([acceptance for _, acceptance in programs])
    print(f"The forecast alone: RMS error {100 * np.sqrt(np.mean((curves.acceptance - truth) ** 2)):.0f} points\n")
    print("| Phases run | RMS error | Bias | 80% bounds cover | Outlook under 1/3 | 1/3 to 2/3 | Over 2/3 |")
    print("| --- " * 7 + "|")
    for phases in AFTER:
        outlooks = [
            outlook_of(
                curves, [PhaseCount(s, s.length, n) for s, n in zip(solved.schedule, seen[:phases], strict=False)]
            )
            for seen, _ in programs
        ]
        mean, low, high = np.array(
            [(o.acceptance_probability, o.acceptance_low, o.acceptance_high) for o in outlooks]
        ).T
        thirds = np.digitize(mean, (1 / 3, 2 / 3))
        bins = [f"{mean[thirds == i].mean():.0%}, true {truth[thirds == i].mean():.0%}" for i in range(3)]
        error, covered = 100 * (mean - truth), np.mean((low <= truth) & (truth <= high))
        cells = [f"{np.sqrt(np.mean(error**2)):.0f} points", f"{error.mean():+.1f}", f"{covered:.0%}", *bins]
        print(f"| {phases} | {' | '.join(cells)} |")


def flag_table(random: np.random.Generator, solved: SolvedPlan, count: int) -> None:
    planned = np.array([solved.expected_failures(phase, phase.end) for phase in solved.schedule])
    lengths = [phase.length for phase in solved.schedule]
    varied = [program(random, solved) for _ in range(count)]
    groups = {
        "Exactly on plan": random.poisson(planned, (count, len(planned))),
        "MTBF 30% under plan": random.poisson(planned / 0.7, (count, len(planned))),
        "Gamma modes, true probability of acceptance 75% or more": [seen for seen, true in varied if true >= 0.75],
        "Gamma modes, true probability of acceptance under 25%": [seen for seen, true in varied if true < 0.25],
    }
    print(f"\n| Programs: green, red | {' | '.join(f'After {phases} phases' for phases in AFTER)} |")
    print("| --- " * 4 + "|")
    for name, programs in groups.items():
        cells = []
        for phases in AFTER:
            counts = (list(map(Count, seen[:phases], planned, lengths)) for seen in programs)
            colors = np.array([color_of(tail_probability(solved.measure, each)) for each in counts])
            cells.append(f"{np.mean(colors == 'green'):.0%}, {np.mean(colors == 'red'):.0%}")
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=int, default=1500)
    programs, generator = parser.parse_args().programs, np.random.default_rng(0)
    plan = solve(parse_plan(json.dumps(PLAN)))
    outlook_table(generator, plan, programs)
    flag_table(generator, plan, 4 * programs)
