"""Our results beside SurPyval's, over seeded cases: python benchmarks/independent.py. Exits 1 if they disagree."""

import json
import sys
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from measuring import row, table
from surpyval import test_planning
from surpyval.recurrent import CrowAMSAA, CrowAMSAADiscrete, ampm_projection, ampm_stein_projection

from relgrowth_compile import DerivedPlan, compile_plan, parse_plan, track
from relgrowth_compile.compiler.studies import growth_test_probability
from relgrowth_compile.derive.solved_plan import solve

CASES, TOLERANCE = 300, 1e-4
Pairs = Iterator[tuple[str, Any, Any]]
Random = np.random.Generator


def compiled(requirement: dict[str, float], growth: dict[str, Any], lengths: Any, lag: float = 0) -> DerivedPlan:
    phases = [{"name": f"P{n}", "length": float(length), "cap": True, "lag": lag} for n, length in enumerate(lengths)]
    plan = {"spec_version": 1, "program": {"name": "Case"}, "requirement": requirement, "growth": growth}
    return compile_plan(parse_plan(json.dumps({**plan, "phases": phases})))


def pm2(random: Random, _: Path) -> Pairs:
    goal, strategy, fef = 10 ** random.uniform(0, 4), random.uniform(0.8, 0.99), random.uniform(0.6, 0.9)
    initial, lengths = goal * (1 - strategy * fef * random.uniform(0.3, 0.95)), goal * random.uniform(3, 12, 4)
    growth = {"model": "pm2", "management_strategy": strategy, "fix_effectiveness": fef, "initial_mtbf": initial}
    ours, fixed = compiled({"mtbf": goal}, growth, lengths, lag=goal), lengths.cumsum() - goal
    theirs = test_planning.pm2_continuous(initial, goal, fixed[-1], management_strategy=strategy, fef=fef)
    yield "PM2: β", ours.models.pm2.beta, theirs.beta
    yield "PM2: steps", [phase.after_fixes for phase in ours.phases], theirs.mtbf(fixed)


def pm2_discrete(random: Random, _: Path) -> Pairs:
    goal, strategy, fef = 1 - 10 ** random.uniform(-3, -1), random.uniform(0.8, 0.99), random.uniform(0.6, 0.9)
    initial, lengths = goal ** (1 / (1 - strategy * fef * random.uniform(0.3, 0.95))), random.integers(20, 400, 4)
    growth = {"management_strategy": strategy, "fix_effectiveness": fef, "initial_reliability": initial}
    ours, trials = compiled({"reliability": goal}, growth, lengths), lengths.cumsum() + 1
    theirs = test_planning.pm2_discrete(initial, goal, trials[-1], management_strategy=strategy, fef=fef)
    yield "PM2-Discrete: 1 − R at each step", [1 - p.after_fixes for p in ours.phases], 1 - theirs.reliability(trials)


def idealized(random: Random, _: Path) -> Pairs:
    initial = 10 ** random.uniform(0, 3)
    goal, lengths = initial * random.uniform(1.3, 3), initial * random.uniform(3, 25, 4)
    ours = compiled({"mtbf": goal / 1.4}, {"model": "duane", "initial_mtbf": initial, "goal_mtbf": goal}, lengths)
    theirs = test_planning.idealised_growth_curve(initial, lengths[0], final_mtbf=goal, test_time=lengths.sum())
    failures = theirs.expected_failures(lengths.cumsum())
    yield "Idealized curve: growth rate", ours.models.duane.growth_rate, theirs.growth_rate
    yield "Idealized curve: failures by phase", np.cumsum([p.expected_failures for p in ours.phases]), failures
    theirs = test_planning.growth_demonstration_probability(1.4, float(failures[-1]), alpha_ci=0.2)
    yield "Idealized curve: SPLAN probability", growth_test_probability(solve(ours.plan)), theirs


def failure_times(random: Random, least: int) -> tuple[Any, float]:
    end = 10 ** random.uniform(2, 4)
    return np.sort(end * random.uniform(0.002, 1, random.integers(least, 80)) ** random.uniform(0.8, 2)), end


def crow_amsaa(random: Random, log: Path) -> Pairs:
    times, end = failure_times(random, 5)
    log.write_text("time\n" + "".join(f"{time}\n" for time in times))
    for kind, ours, theirs, at in (
        ("time", track(log, end=end), CrowAMSAA.fit([*times, end], c=[0] * len(times) + [1]), end),
        ("failure", track(log), CrowAMSAA.fit(times), times[-1]),
    ):
        fit, name = ours.crow_amsaa, f"Crow-AMSAA, {kind}-terminated"
        yield f"{name}: β and MTBF", [fit.beta, fit.mtbf], [theirs.params[1], float(np.ravel(theirs.mtbf(at))[0])]
        bounds = np.ravel(theirs.mtbf_cb(at, alpha_ci=0.2, method="crow"))
        yield f"{name}: exact bounds", [fit.two_sided_lower, fit.two_sided_upper], bounds


def projection(random: Random, log: Path) -> Pairs:
    times, end = failure_times(random, 30)
    names = ["A1", *(f"BD{n}" for n in range(8)), *(f"BC{n}" for n in range(random.integers(0, 2) * 6))]
    modes = [str(mode) for mode in random.choice(names, len(times))]
    fef = {mode: random.uniform(0.3, 0.7) for mode in sorted(set(modes)) if mode.startswith("BD")}
    rows = (f"{time},{mode},{mode[:-1]},{fef.get(mode, '')}\n" for time, mode in zip(times, modes, strict=True))
    log.write_text("time,mode,class,fef\n" + "".join(rows))
    ours, fixed = track(log, end=end).projection, {mode for mode in modes if mode.startswith("BC")}
    if ours.projected and ours.growth_potential:
        theirs = CrowAMSAA.projection([*times, end], [*modes, None], fef, c=[0] * len(times) + [1], bc=fixed)
        figures = [theirs.demonstrated_mtbf, theirs.projected_mtbf, theirs.growth_potential_mtbf]
        name = "Projection: demonstrated, projected and potential"
        yield name, [ours.demonstrated, ours.projected, ours.growth_potential], figures


def maturity(random: Random, log: Path) -> Pairs:
    times, end = failure_times(random, 30)
    names = ["A1", *(f"BD{n}" for n in range(30))]
    modes = [str(mode) for mode in random.choice(names, len(times), p=random.dirichlet([0.7] * len(names)))]
    fef = {mode: random.uniform(0.3, 0.9) for mode in sorted(set(modes) - {"A1"})}
    rows = (
        f"{t},{mode},{'BD' if mode in fef else 'A'},{fef.get(mode, '')}\n" for t, mode in zip(times, modes, strict=True)
    )
    log.write_text("time,mode,class,fef\n" + "".join(rows))
    ours, events, ends = track(log, end=end), ([*times, end], [*modes, None], fef), [0] * len(times) + [1]
    if fit := ours.ampm:
        theirs = ampm_projection(*events, c=ends)
        figures = [theirs.beta, theirs.lambda_B, theirs.projected_mtbf, theirs.growth_potential_mtbf]
        yield (
            "AMPM: β, λB, projected and potential",
            [fit.beta, fit.b_intensity, fit.projected, fit.growth_potential],
            figures,
        )
    if stein := ours.ampm_stein:
        theirs = ampm_stein_projection(*events, c=ends, a_modes=set(modes) & {"A1"})
        yield "AMPM-Stein: θ and projected", [stein.shrinkage, stein.projected], [theirs.theta, theirs.projected_mtbf]


def discrete(random: Random, log: Path) -> Pairs:
    trials = random.integers(10, 80, random.integers(3, 9))
    expected = random.uniform(0.3, 0.8) * np.diff(trials.cumsum() ** random.uniform(0.6, 0.95), prepend=0)
    failures = random.binomial(trials, expected / trials)
    log.write_text("trials,failures\n" + "".join(f"{n},{m}\n" for n, m in zip(trials, failures, strict=True)))
    if fit := track(log).discrete:
        theirs = CrowAMSAADiscrete.fit(failures=failures, trials=trials)
        figures = [*theirs.params, float(np.ravel(theirs.reliability(len(trials)))[0])]
        yield "RGTMD: λ, β and reliability", [fit.scale, fit.beta, fit.reliability], figures


def main(log: Path) -> bool:
    gaps = defaultdict(list)
    for check in (pm2, pm2_discrete, idealized, crow_amsaa, projection, maturity, discrete):
        for seed in range(CASES):
            for name, ours, theirs in check(np.random.default_rng(seed), log):
                gaps[name].append(np.max(np.abs(np.divide(ours, theirs) - 1)))
    table("Figure", "Cases", "Largest relative difference")
    for name, found in gaps.items():
        row(name, str(len(found)), f"{np.max(found):.0e}")
    return all(np.max(found) < TOLERANCE for found in gaps.values())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        sys.exit(not main(Path(folder) / "log.csv"))
