"""Projections that know when each corrective action went in."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.programs import CAPS, after_test, at_caps, at_once, power_rates, simulate
from relgrowth_compile import InputError, render
from relgrowth_compile.logs.analysis.analyze import analyze
from relgrowth_compile.logs.analysis.growth import FailureHistory
from relgrowth_compile.logs.analysis.modes import Milestones, PlannedFixes, modes_of
from relgrowth_compile.logs.analysis.projections import projections_of
from relgrowth_compile.logs.failure_log import Failure, FailureLog, Run
from tests.support import derived

MODES = {"pump": [10, 60, 350], "hose": [40, 250], "belt": [190, 300], "relay": [320]}


def log_of(modes=MODES, **more):
    failures = sorted(Failure(time, "", name, "BD", 2) for name, times in modes.items() for time in times)
    more.setdefault("effectiveness", dict.fromkeys(modes, 0.6))
    return FailureLog("log.csv", failures, {"": Run(400, "time")}, **more)


def analyzed(log, **options):
    return analyze(FailureHistory(log), 0.8, None, **options)


def test_a_corrected_mode_is_not_credited_again():
    found = analyzed(log_of(fix_times={"pump": 200, "hose": 200})).projection
    demonstrated = 8 / 400 * 7 / np.log(400 / np.concatenate(list(MODES.values()))).sum()
    new_modes = 4 / 400 * 3 / np.log(400 / np.array([10, 40, 190, 320])).sum()
    projected = demonstrated - 0.6 * 3 / 400 + 0.6 * 0.5 * new_modes
    assert (1 / found.projected, 1 / found.growth_potential) == pytest.approx((projected, projected - 0.6 * new_modes))


def test_a_corrective_action_at_the_end_of_the_log_is_still_to_be_projected():
    assert analyzed(log_of(fix_times={"pump": 400, "hose": 900})).projection == analyzed(log_of()).projection


def test_the_plan_dates_only_what_the_log_does_not():
    milestones = Milestones(fixes=(PlannedFixes(200, 180), PlannedFixes(350, 300)))
    log = analyzed(log_of(fix_times={"hose": 260}), milestones=milestones)
    assert {mode.name: mode.fixed_at for mode in log.modes} == {"pump": 200, "hose": 260, "belt": 350, "relay": None}
    assert (log.projection.fixed_modes, log.projection.fixed_by_plan) == (3, 2)


def test_a_plan_evaluates_each_phase_end_with_its_own_caps():
    log = derived("generator").tracking.log
    points = [(point.time, point.phase) for point in log.evaluations]
    assert points == [(1000, "Contractor test"), (3000, "DT-1"), (4600, None)]
    fixed = {mode.name: mode.fixed_at for mode in log.modes if mode.fixed_at}
    assert fixed == {"Exhaust bracket crack": 1000, "Fan belt slip": 1000, "Door seal leak": 3000}


def test_an_analysis_point_knows_nothing_of_what_followed():
    whole = simulate(np.random.default_rng(1)).log
    point = analyzed(replace(whole, analysis_points=[3500])).evaluations[0]
    early = replace(whole, failures=[row for row in whole.failures if row.time <= 3500], runs={"": Run(3500, "time")})
    then = analyzed(early).projection
    assert (point.demonstrated, point.projected, point.growth_potential) == pytest.approx(
        (then.demonstrated, then.projected, then.growth_potential)
    )


def test_only_a_mode_still_to_be_corrected_needs_its_fef():
    given = {"belt": 0.6, "relay": 0.6}
    with pytest.raises(InputError) as caught:
        analyzed(log_of(effectiveness=given))
    assert ["2 BD modes" in error.message for error in caught.value.diagnostics] == [True]
    fixed = {"pump": 200, "hose": 200}
    assert (
        analyzed(log_of(effectiveness=given, fix_times=fixed)).projection
        == analyzed(log_of(fix_times=fixed)).projection
    )


@pytest.mark.parametrize(
    ("log", "lead", "withheld"),
    [
        (log_of(), "ampm_stein", {}),
        (log_of(fix_times={"pump": 200}), "crow_extended", {"ampm_stein": "fixed_in_test"}),
        (log_of({"a": [5], "b": [50], "c": [200]}), "crow_extended", {"ampm_stein": "no_repeat"}),
        (log_of({"a": [150, 390], "b": [250], "c": [300]}), "ampm_stein", {"ampm": "no_slowing"}),
        (log_of({"a": [5, 90]}), None, dict.fromkeys(("crow_extended", "ampm", "ampm_stein"), "few_modes")),
    ],
)
def test_each_method_appears_only_where_its_conditions_hold(log, lead, withheld):
    found = analyzed(log)
    assert (found.lead_projection, {item.method: item.reason for item in found.withheld_projections}) == (
        lead,
        withheld,
    )
    assert (found.ampm is None, found.ampm_stein is None) == ("ampm" in withheld, "ampm_stein" in withheld)
    assert ("That method suits this log because" in " ".join(render(found, "text").decode().split())) == bool(lead)


@pytest.mark.parametrize("fix_time", [after_test, at_caps, at_once])
def test_the_lead_projection_recovers_a_simulated_system(fix_time):
    ratios = []
    for seed in range(120):
        program = simulate(np.random.default_rng(seed), power_rates, fix_time)
        history = FailureHistory(program.log)
        found = projections_of(history, modes_of(history))
        ratios += [getattr(found, found.lead).projected / program.projected] if found.lead else []
    assert (len(ratios) > 115, np.median(ratios)) == (True, pytest.approx(1, abs=0.1))


def test_the_plan_gives_the_same_answer_as_logged_times():
    log = simulate(np.random.default_rng(2)).log
    planned = analyzed(
        replace(log, fix_times={}), milestones=Milestones(fixes=tuple(PlannedFixes(*cap) for cap in CAPS))
    )
    assert planned.projection.model_copy(update={"fixed_by_plan": 0}) == analyzed(log).projection
