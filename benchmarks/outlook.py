"""The outlook's error and calibration, and the flag's error rates: python benchmarks/outlook.py [--programs N].

Each simulated program has a finite number of B-modes with gamma-distributed rates. Each fails as a Poisson process,
and is corrected at the first CAP whose effective test time covers its first failure. The outlook assumes neither.

The real series are public, and are not in this repository. RELGROWTH_DATA names the folder of real_growth_series.csv.
"""

import argparse
import csv
import json
import os
import tempfile
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np
from measuring import row, table
from scipy import stats

from relgrowth_compile import compile_plan, load_plan, parse_plan, replan
from relgrowth_compile.derive.schedule import PhaseRun
from relgrowth_compile.derive.solved_plan import SolvedPlan, solve
from relgrowth_compile.forecast.forecast import GrowthCurves
from relgrowth_compile.forecast.outlook import DoubtedSystem, outlook_of
from relgrowth_compile.replanning.today import today_of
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
OPERATIONAL = {**PLAN, "phases": [*PLAN["phases"][:-1], {**PLAN["phases"][-1], "environment": "operational"}]}
AFTER = (0, 2, 3, 5)


class Truth(NamedTuple):
    """How a family of programs departs from the plan."""

    initial: float = 1.0
    """The median true MI, over the plan's."""
    wear: float = 0.0
    """The intensity that wear adds by the end of test, as a share of the first. It grows as the square of time."""
    degradation: tuple[float, float] = (0.1, 0.1)
    plan: dict[str, object] = PLAN


FAMILIES = {
    "Assumptions right on average": Truth(),
    "Wear-out": Truth(wear=0.3),
    "Unplanned degradation": Truth(degradation=(0.2, 0.5), plan=OPERATIONAL),
    "MI overstated twofold": Truth(initial=0.5),
}


def solved_plan(data: dict[str, object]) -> SolvedPlan:
    return solve(parse_plan(json.dumps(data)))


def program(random: np.random.Generator, solved: SolvedPlan, truth: Truth) -> tuple[list[int], float]:
    """Return one program's failures in each phase, and its true probability of acceptance."""
    initial = 75 * truth.initial * np.exp(random.uniform(-0.5, 0.5))
    strategy, effectiveness = random.uniform(0.85, 0.98), random.uniform(0.5, 0.85)
    rates = random.gamma(random.uniform(0.2, 1.0), size=round(np.exp(random.uniform(np.log(20), np.log(300)))))
    rates *= strategy / initial / rates.sum()
    left = 1 - random.beta(8 * effectiveness, 8 * (1 - effectiveness), len(rates))
    first, retained = random.exponential(1 / np.maximum(rates, 1e-300)), 1 - random.uniform(*truth.degradation)

    def after(effective_time: float) -> np.ndarray:
        return rates * np.where(first <= effective_time, left, 1)

    def uncorrectable(time: float) -> float:
        return (1 - strategy + truth.wear * (time / solved.inputs.total) ** 2) / initial

    failures = []
    for phase in solved.schedule:
        steady = uncorrectable((phase.start + phase.end) / 2) * phase.length
        if phase.phase.environment == "operational":
            failures.append(int(random.poisson((after(phase.fixed_before).sum() * phase.length + steady) / retained)))
            continue
        repeats = after(phase.fixed_before) @ np.clip(phase.end - np.maximum(first, phase.start), 0, None)
        failures.append(int(((phase.start < first) & (first <= phase.end)).sum() + random.poisson(repeats + steady)))
    final = after(solved.inputs.fixed_through).sum() + uncorrectable(solved.inputs.total)
    return failures, float(stats.poisson.cdf(solved.test.max_failures, 2770 * final / retained))


def with_counts(solved: SolvedPlan, failures: list[int]) -> SolvedPlan:
    phases = zip(solved.schedule, failures, strict=False)
    return replace(solved, runs=tuple(PhaseRun(phase.name, phase.length, count, True) for phase, count in phases))


def outlook_table(random: np.random.Generator, count: int) -> None:
    table("Programs", "True mean", "Forecast", *(f"Outlook, {phases} phases" for phases in AFTER))
    for name, truth in FAMILIES.items():
        solved = solved_plan(truth.plan)
        programs = [program(random, solved, truth) for _ in range(count)]
        true = np.array([acceptance for _, acceptance in programs])

        def score(estimate: np.ndarray | float, true: np.ndarray = true) -> str:
            error = 100 * (estimate - true)
            return f"{np.sqrt(np.mean(error**2)):.0f}, {error.mean():+z.0f}"

        cells = [score(GrowthCurves.as_forecast(solved).acceptance)]
        for phases in AFTER:
            found = [outlook_of(with_counts(solved, seen[:phases])) for seen, _ in programs]
            mean, low, high = np.array(
                [(o.acceptance_probability, o.acceptance_low, o.acceptance_high) for o in found]
            ).T
            cells.append(f"{score(mean)}, {np.mean((low <= true) & (true <= high)):.0%}")
        row(name, f"{true.mean():.0%}", *cells)


def flag_table(random: np.random.Generator, count: int) -> None:
    solved = solved_plan(PLAN)
    planned = np.array([solved.expected_failures(phase, phase.end) for phase in solved.schedule])
    lengths = [phase.length for phase in solved.schedule]
    varied = [program(random, solved, Truth()) for _ in range(count)]
    groups = {
        "Exactly on plan": random.poisson(planned, (count, len(planned))),
        "MTBF 30% under plan": random.poisson(planned / 0.7, (count, len(planned))),
        "True probability of acceptance 75% or more": [seen for seen, true in varied if true >= 0.75],
        "True probability of acceptance under 25%": [seen for seen, true in varied if true < 0.25],
    }
    table("Programs: green, red", *(f"After {phases} phases" for phases in AFTER[1:]))
    for name, programs in groups.items():
        cells = []
        for phases in AFTER[1:]:
            counts = (list(map(Count, seen[:phases], planned, lengths)) for seen in programs)
            colors = np.array([color_of(tail_probability(solved.measure, each)) for each in counts])
            cells.append(f"{np.mean(colors == 'green'):.0%}, {np.mean(colors == 'red'):.0%}")
        row(name, *cells)


def series_held(path: Path, phases: int) -> tuple[int, int]:
    """Count the series whose eighth phase agrees with the 80% bounds, allowing for its own Poisson noise."""
    held = []
    with path.open(encoding="utf-8") as file:
        for _, group in groupby(csv.DictReader(file), key=lambda line: (line["source"], line["series"])):
            lengths, counts = zip(*((float(line["exposure"]), int(line["failures"])) for line in group), strict=True)
            initial = lengths[0] / max(counts[0], 1)
            solved = solved_plan(
                {
                    **{key: PLAN[key] for key in ("spec_version", "program")},
                    "requirement": {"mtbf": initial},
                    "growth": {**PLAN["growth"], "initial_mtbf": initial},
                    "phases": [
                        {"name": f"P{i}", "length": length, "cap": True} for i, length in enumerate(lengths[:7])
                    ],
                }
            )
            solved = with_counts(solved, list(counts[:phases]))
            intensities = np.exp(DoubtedSystem.of(solved).on(solved).ending().quantiles((np.arange(200) + 0.5) / 200))
            seen = stats.poisson(intensities * lengths[7])
            held.append(0.1 <= np.mean(seen.cdf(counts[7]) - seen.pmf(counts[7]) / 2) <= 0.9)
    return sum(held), len(held)


def replan_table(random: np.random.Generator, count: int) -> None:
    """Write a new baseline half way through a phase, with no new evidence."""
    table("New baseline in phase", "Outlook moves, points", "MI is adjusted", "By at most")
    solved = solved_plan(PLAN)
    for phases in (2, 3, 4):
        moves, adjusted = [], []
        for index in range(count):
            seen = program(random, solved, list(FAMILIES.values())[index % 4]._replace(plan=PLAN))[0][:phases]
            ends = [phase.end for phase in solved.schedule[:phases]]
            ends[-1], seen[-1] = ends[-1] - PHASES[phases - 1][0] / 2, random.binomial(seen[-1], 0.5)
            with tempfile.TemporaryDirectory() as folder:
                lines = "".join(f"P{i},{end},{n}\n" for i, (end, n) in enumerate(zip(ends, seen, strict=True)))
                Path(folder, "log.csv").write_text(f"phase,end,failures\n{lines}")
                Path(folder, "plan.json").write_text(json.dumps({**PLAN, "actuals": {"file": "log.csv"}}))
                old = compile_plan(load_plan(Path(folder, "plan.json")))
            new = compile_plan(parse_plan(replan(old.plan).text))
            moves.append(100 * (new.outlook.acceptance_probability - old.outlook.acceptance_probability))
            adjusted.append(abs(new.goals.initial / today_of(old.solved(), old.tracking).mtbf - 1))
        share = np.mean(np.array(adjusted) > 0.004)
        row(str(phases), f"{min(moves):+.1f} to {max(moves):+.1f}", f"{share:.0%}", f"{max(adjusted):.1%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=int, default=1000)
    programs, generator = parser.parse_args().programs, np.random.default_rng(0)
    outlook_table(generator, programs)
    flag_table(generator, 6 * programs)
    replan_table(generator, programs // 10)
    if (series := Path(os.environ.get("RELGROWTH_DATA", ""), "real_growth_series.csv")).is_file():
        table("Real series", *(f"{phases} phases" for phases in (0, 2, 4, 6)))
        row("Held by the 80% bounds", *("{} of {}".format(*series_held(series, phases)) for phases in (0, 2, 4, 6)))
