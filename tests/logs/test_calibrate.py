"""Calibration recovers known systems, leaves out what a log cannot support, and writes what a plan accepts."""

import json

import numpy as np
import pytest
from ruamel.yaml import YAML
from scipy import special, stats

from benchmarks.programs import PM2_BETA, after_test, at_caps, at_once, simulate
from relgrowth_compile import calibrate, compile_plan, parse_plan
from relgrowth_compile.logs.calibrate import calibration_of
from relgrowth_compile.logs.failure_log import Failure, FailureLog, Run
from relgrowth_compile.report.calibration import calibration_yaml
from tests.support import PLANS, VEHICLE, evenly, times, write

RUNS = 100
NOISE = 3 * (0.8 * 0.2 / RUNS) ** 0.5
PREDECESSOR = PLANS / "predecessor" / "failures.csv"


def assert_recovers(results, key, truths, within):
    ranges = [found.bounds.get(f"growth.{key}") for found in results]
    kept = [row for row in zip(results, ranges, truths, strict=True) if row[1]]
    assert len(kept) > 0.9 * RUNS
    assert np.median([getattr(found.growth, key) / truth for found, _, truth in kept]) == pytest.approx(1, abs=within)
    assert np.mean([bounds.low <= truth <= bounds.high for _, bounds, truth in kept]) == pytest.approx(0.8, abs=NOISE)


@pytest.mark.parametrize("fix_time", [after_test, at_caps, at_once])
def test_it_recovers_a_simulated_system_and_its_ranges_cover(fix_time):
    programs = [simulate(np.random.default_rng(seed), fix_time=fix_time) for seed in range(RUNS)]
    results = [calibration_of(program.log, 0.8) for program in programs]
    for key, within in (("initial_mtbf", 0.1), ("management_strategy", 0.02), ("fix_effectiveness", 0.05)):
        assert_recovers(results, key, [getattr(program, key) for program in programs], within)
    if fix_time is not at_once:
        assert_recovers(results, "pm2_beta", [PM2_BETA] * RUNS, 0.2)


def test_it_recovers_a_power_law_of_discovery():
    random, results = np.random.default_rng(0), []
    for _ in range(RUNS):
        firsts = np.sort(1000 * random.random(random.poisson(25)) ** (1 / 0.6))
        failures = [Failure(time, "", f"m{index}", "BC", 0) for index, time in enumerate(firsts)]
        results.append(calibration_of(FailureLog("log.csv", failures, {"": Run(1000, "time")}), 0.8))
    assert_recovers(results, "discovery_beta", [0.6] * RUNS, 0.07)


def test_corrective_actions_that_failed_are_not_taken_at_their_assessed_value():
    program = simulate(np.random.default_rng(0), length=12_000, achieved=0.6)
    found = calibration_of(program.log, 0.8)
    bounds = found.uncertainty["growth.fix_effectiveness"]
    assert bounds.low < program.fix_effectiveness < bounds.high
    assert "measured by" in found.rationale["growth.fix_effectiveness"]


def test_growth_without_a_recorded_corrective_action_is_not_averaged_into_mi():
    rows = "".join(f"{n**3},m{min(n, 12 + n % 3)},BD\n" for n in range(3, 25))
    found = calibrate(write("log.csv", "time,mode,class\n" + rows), end=15_000)
    assert [finding.code for finding in found.findings] == ["unrecorded-fixes"]
    assert found.growth.initial_mtbf < 0.5 * found.end / found.failures


@pytest.mark.parametrize(
    ("text", "end", "supported"),
    [
        ("time\n", 100, {}),
        (times(10, 50, 70), 100, {}),
        (times(*evenly(0, 750, 10)), 750, {"initial_mtbf": 75}),
        (times(*np.arange(1, 31) ** 3), 28_000, {"initial_mtbf": 125 / 5}),
        ("start,end,failures\n0,100,12\n100,200,3\n200,900,4\n", None, {"initial_mtbf": 100 / 12}),
        ("trials,failures\n20,8\n40,3\n60,2\n", None, {"initial_reliability": 0.6}),
        (
            "time,mode,class\n" + "".join(f"{10 * n},m{n % 2},{'BD' if n % 2 else 'A'}\n" for n in range(1, 13)),
            130,
            {"initial_mtbf": 130 / 12, "management_strategy": 0.5},
        ),
    ],
)
def test_what_a_log_cannot_support_is_left_out_with_its_reason(text, end, supported):
    found = calibrate(write("log.csv", text), end=end)
    written = calibration_yaml(found)
    assert found.growth.model_dump(exclude_none=True) == pytest.approx(supported)
    assert set((YAML().load(written) or {}).get("growth", ())) == set(supported)
    assert len(found.left_out) == written.count("is left out") == 5 - len(supported)


def test_the_output_makes_a_valid_plan_whatever_the_log_is_named():
    found = calibrate(write("a #1, [x] & 'y'.csv", PREDECESSOR.read_bytes()))
    assert found.left_out == {}
    plan, pasted = (YAML(typ="base").load(text) for text in (VEHICLE, calibration_yaml(found)))
    plan["requirement"]["mtbf"] = 110
    compiled = compile_plan(parse_plan(json.dumps(plan | pasted))).plan
    assert compiled.growth.pm2_beta == pytest.approx(found.growth.pm2_beta, rel=5e-3)
    assert (len(compiled.uncertainty.ranges()), compiled.rationale) == (3, found.rationale)
    assert all("a #1, [x] & 'y'.csv" in text for text in compiled.rationale.values())


def test_the_command_never_overwrites_a_plan(run):
    plan = write("plan.yaml", VEHICLE)
    assert (run("calibrate", PREDECESSOR, "--out", plan).status, plan.read_text("utf-8")) == (2, VEHICLE)
    assert 70 < json.loads(run("calibrate", PREDECESSOR, "--format", "json").out)["growth"]["initial_mtbf"] < 80


def test_a_written_range_is_a_triangle_with_the_deviation_of_the_estimate():
    """The logarithm of an MTBF from n failures has a deviation of √ψ′(n)."""
    for count in (10, 40, 200):
        rows = "".join(f"{100 * (n + 1)},m{n % 5},{'A' if n % 5 == 0 else 'BD'}\n" for n in range(count))
        found = calibrate(write("log.csv", "time,mode,class\n" + rows), confidence=0.5)
        (_, low), (_, high) = found.uncertainty["growth.initial_mtbf"]
        drawn = np.log(np.random.default_rng(0).triangular(low, 100, high, 100_000))
        assert drawn.std() == pytest.approx(np.sqrt(special.polygamma(1, count)), rel=0.03)
        assert drawn.mean() == pytest.approx(np.log(100 * count) - special.digamma(count), abs=0.03)
        (_, low), (_, high) = found.uncertainty["growth.management_strategy"]
        share = stats.triang((0.8 - low) / (high - low), low, high - low)
        assert share.std() == pytest.approx(np.sqrt(0.16 / count), rel=0.2)
