"""How well `calibrate` recovers simulated systems: python benchmarks/calibration.py."""

import numpy as np
from measuring import row, table
from outlook import PLAN, solved_plan
from programs import EFFECTIVENESS, FAMILIES, PM2_BETA, Program, after_test, at_caps, at_once, gamma_rates, simulate
from scipy import stats

from relgrowth_compile.forecast.outlook import outlook_of
from relgrowth_compile.logs.calibrate import Calibration, calibration_of

RUNS = 1000
POLICIES = {"After the test": after_test, "At three CAPs": at_caps, "At once (BC)": at_once}
INPUTS = {"initial_mtbf": "MI", "management_strategy": "MS", "fix_effectiveness": "FEF", "pm2_beta": "PM2 β"}


def summary(key: str, runs: list[tuple[Program, Calibration]]) -> str:
    """Write the median error, and the share of ranges that hold the truth, over the logs that support an input."""
    errors, covered = [], []
    for program, found in runs:
        if bounds := found.bounds.get(f"growth.{key}"):
            truth = PM2_BETA if key == "pm2_beta" else getattr(program, key)
            errors.append(getattr(found.growth, key) / truth - 1)
            covered.append(bounds.low <= truth <= bounds.high)
    return f"{np.median(errors):+z.0%} ({np.mean(covered):.0%})".replace("-", "−")


def plans_table(runs: list[tuple[Program, Calibration]]) -> None:
    """Plan a successor that has its predecessor's modes, with the ranges that `calibrate` writes or with its bounds."""
    table("Ranges", "Plans", "Hold the true MI", "Mean outlook", "True mean", "Goal over MGP")
    for name, key in (("80% bounds", "bounds"), ("As written", "uncertainty")):
        rows = []
        for program, found in runs:
            growth, ranges = found.growth.model_dump(exclude_none=True), getattr(found, key)
            if not {"initial_mtbf", "management_strategy", "fix_effectiveness"} <= set(growth):
                continue
            data = {
                **PLAN,
                "growth": {**growth, "model": "pm2", "allow_shortfall": True},
                "uncertainty": {path: dict(ranges[path]) for path in found.uncertainty},
            }
            solved, ends = solved_plan(data), ranges["growth.initial_mtbf"]
            random = np.random.default_rng(len(rows))
            seen = random.exponential(1 / program.rates, (20, len(program.rates))) <= solved.inputs.fixed_through
            final = 1 / program.initial_mtbf - EFFECTIVENESS * (seen @ program.rates)
            true = stats.poisson.cdf(solved.test.max_failures, solved.test.length * final / 0.9).mean()
            outlook, over = outlook_of(solved).acceptance_probability, not solved.parameters.goal_reachable
            rows.append((ends.low <= program.initial_mtbf <= ends.high, outlook, true, over))
        row(name, f"{len(rows):,}", *(f"{share:.0%}" for share in np.mean(rows, axis=0)))


if __name__ == "__main__":
    every = []
    table("Corrective actions", "Mode rates", *INPUTS.values())
    for policy, fix_time in POLICIES.items():
        for name, family in FAMILIES.items():
            programs = (simulate(np.random.default_rng(seed), family, fix_time) for seed in range(RUNS))
            runs = [(program, calibration_of(program.log, 0.8)) for program in programs]
            every += runs
            known = [key != "pm2_beta" or family is gamma_rates for key in INPUTS]
            row(policy, name, *(summary(key, runs) if true else "" for key, true in zip(INPUTS, known, strict=True)))

    plans_table(every)
