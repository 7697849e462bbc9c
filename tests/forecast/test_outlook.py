import random
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from relgrowth_compile import InputError, compile_plan, diff_plans, load_plan, trade
from relgrowth_compile.compiler.studies import advise
from relgrowth_compile.derive.schedule import PhaseRun
from relgrowth_compile.derive.solved_plan import solve
from relgrowth_compile.forecast.outlook import DoubtedSystem, outlook_of, priors_of
from relgrowth_compile.report.pages.page import text_of
from tests.support import (
    BARE,
    EXAMPLES,
    KINDS,
    changed,
    derived,
    example,
    grouped_results,
    published,
    random_system,
    scaled,
    with_results,
    words,
    write,
)


def with_runs(plan, times, failures):
    solved = solve(plan)
    rows = zip(solved.schedule, times, failures, strict=False)
    runs = [PhaseRun(phase.name, time, count, time >= phase.length) for phase, time, count in rows]
    return replace(solved, runs=tuple(one._replace(complete=one.complete or one is not runs[-1]) for one in runs))


def outlook(plan, times=(), failures=()):
    return outlook_of(with_runs(plan, times, failures))


def random_results(plan, seed):
    draw, solved = random.Random(seed), solve(plan)
    begun = solved.schedule[: draw.randint(1, len(solved.schedule))]
    times = [*(phase.length for phase in begun[:-1]), max(1, round(begun[-1].length * draw.uniform(0.2, 0.9)))]
    rate = solved.measure.failure_rate(solved.parameters.initial) * draw.choice([0.2, 0.6, 1.5])
    return times, [round(time * rate * draw.uniform(0.5, 1.3)) for time in times]


@pytest.mark.parametrize("kind", KINDS)
def test_one_more_failure_lowers_the_outlook_and_a_target_never_moves_it(kind):
    for seed in range(8):
        plan = random_system(seed, kind)
        times, failures = random_results(plan, seed)
        before, after = (outlook(plan, times, [*failures[:-1], failures[-1] + more]) for more in (0, 1))
        assert after.final < before.final and after.acceptance_probability < before.acceptance_probability
        assert before.final_low < before.final < before.final_high
        low = plan.growth.initial_mtbf / 2 if plan.growth.initial_mtbf else 0.5
        assert outlook(changed(plan, {f"phases[P{len(times)}].target": low}), times, failures) == before


@pytest.mark.parametrize("kind", KINDS)
def test_the_outlook_is_continuous_at_the_first_hour(kind):
    for seed in range(8):
        plan = random_system(seed, kind)
        first = 1 if kind == "one_shot" else plan.growth.initial_mtbf / 100
        before, after = outlook(plan), outlook(plan, [first], [0])
        assert 0 <= after.acceptance_probability - before.acceptance_probability < (0.03 if first == 1 else 0.002)


@pytest.mark.parametrize("kind", KINDS)
def test_more_test_never_lowers_the_outlook_on_the_same_system(kind):
    for seed in range(8):
        plan = random_system(seed, kind)
        times, failures = random_results(plan, seed) if seed % 3 else ((), ())
        solved = with_runs(plan, times, failures)
        system = DoubtedSystem.of(solved)
        for phase in plan.phases[solved.completed :]:
            longer = with_runs(changed(plan, {f"phases[{phase.name}].length": 2 * phase.length}), times, failures)
            assert system.on(longer).probability >= system.on(solved).probability - 1e-9, (seed, phase.name)


def test_a_target_moves_the_flag():
    plans = example(), changed(example(), {"phases[DT-1].target": 60})
    flags = [compile_plan(load_plan(grouped_results(plan, [650, 1280], [6, 21]))).tracking.flag for plan in plans]
    assert flags == ["red", "green"]


def drawn(count, growth=(1, 0.2), most=2):
    """Draw g, q, x(0) and δ from their priors, for a degradation of 10%."""
    draw = np.random.default_rng(0)
    ends = (0 - growth[0]) / growth[1], (most - growth[0]) / growth[1]
    share = stats.truncnorm.rvs(*ends, *growth, size=count, random_state=draw)
    drift = draw.choice([0.2, 1.0], count, p=[0.75, 0.25])
    return draw, share, drift, draw.normal(0, 0.35, count), draw.normal(-np.log(0.9), 0.2, count)


def test_a_one_shot_outlook_agrees_with_weighted_draws():
    changes = {"growth.pm2_beta": 0.02, "phases[DT-1].environment": "operational", "uncertainty": None}
    plan = changed(example("munition"), changes)
    draw, share, drift, x, delta = drawn(200_000, most=1 / 0.75)
    total, weights, failing = sum(phase.length for phase in plan.phases), 1.0, []
    for step, corrected, operational in ((30, 0, 0), (80, 50, 1), (total - 110, 300, 1)):
        x = x + draw.normal(0, drift * np.sqrt(step / total))
        failing.append(
            1 - 0.9 ** (np.exp(x + operational * delta) * (1 - share * 0.675 * corrected / (50 + corrected)))
        )
    weights = stats.binom.pmf(9, 60, failing[0]) * stats.binom.pmf(11, 100, failing[1])
    expected = np.average(stats.binom.cdf(3, 54, failing[2]), weights=weights)
    assert outlook(plan, [60, 100], [9, 11]).acceptance_probability == pytest.approx(expected, abs=0.004)


def test_a_duane_plan_with_no_fef_agrees_with_draws():
    plan = derived("avionics", {"demonstration.degradation": 0.1})
    draw, share, drift, x, delta = drawn(200_000)
    intensity = (55 / plan.forecast.final) ** share / 55 * np.exp(x + draw.normal(0, drift) + delta)
    expected = stats.poisson.cdf(plan.demonstration.max_failures, plan.demonstration.length * intensity).mean()
    assert plan.outlook.acceptance_probability == pytest.approx(expected, abs=0.004)
    assert "growth.growth_rate" in plan.outlook.defaults


def test_a_range_on_ms_shifts_and_widens_the_growth_achieved():
    priors = priors_of(solve(changed(example(), {"uncertainty.growth.management_strategy": {"low": 0.5, "high": 1}})))
    triangle = stats.triang(0.9, 0.5, 0.5)
    assert priors.growth == pytest.approx((triangle.mean() / 0.95, np.hypot(0.2, triangle.std() / 0.95)), abs=1e-4)


def test_narrow_ranges_cannot_buy_certainty():
    points = {"growth.initial_mtbf": 103, "growth.fix_effectiveness": 0.7, "demonstration.degradation": 0.1}
    plan = changed(example(), {f"uncertainty.{path}": {"low": x, "high": x} for path, x in points.items()})
    assert [prior.deviation for prior in priors_of(solve(plan))] == [0.1] * 3
    assert outlook(plan).defaults == ()


@pytest.mark.parametrize(
    ("ranges", "first"),
    [
        ({}, "growth.initial_mtbf"),
        ({"growth.initial_mtbf": (100, 106)}, "growth.fix_effectiveness"),
        ({"growth.initial_mtbf": (100, 106), "growth.fix_effectiveness": (0.68, 0.72)}, "demonstration.degradation"),
    ],
)
def test_the_widest_doubt_is_the_one_to_measure(ranges, first):
    changes = {f"uncertainty.{path}": {"low": low, "high": high} for path, (low, high) in ranges.items()}
    found = outlook(changed(example(), changes | {"growth.discovery_beta": None}))
    assert found.measure_first == first and len(found.defaults) == 3 - len(ranges)


def test_only_an_operational_phase_teaches_degradation():
    times, failures = [1000, 2000, 2400, 1600, 1000], [13, 19, 14, 9, 16]
    plan = changed(example("generator"), {"actuals": None})
    assert outlook(plan, times, failures).degradation is None
    assert 0.2 < outlook(changed(plan, {"phases[PQT].environment": "operational"}), times, failures).degradation < 0.4


@pytest.mark.parametrize(
    ("times", "failures", "low", "high"),
    [
        ([650, 1280, 2400], [300, 600, 900], 1, 10),
        ([650, 1280, 2400], [0, 0, 0], 400, 1e5),
        ([650, 128_000], [6, 900], 140, 500),
        ([10_000], [20_000], 0.3, 10),
        ([40_000_000], [20_000], 1000, 40_000),
    ],
)
def test_surprising_results_overrule_the_plan(times, failures, low, high):
    found = outlook(example(), times, failures)
    assert found.final_low < found.final < found.final_high and low < found.final < high
    assert found.acceptance_low <= found.acceptance_high and 0 < found.acceptance_probability < 1


def test_a_phase_that_ended_early_or_was_skipped_earns_no_growth_for_the_time_not_run():
    """It is the outlook of a plan that had those lengths from the start."""
    given = changed(example(), {"growth.potential_ratio": None, "growth.initial_mtbf": 103})
    short = outlook(changed(given, {"phases[DT-1].length": 400}), [650, 400, 100], [6, 3, 1])
    assert outlook(given, [650, 400, 100], [6, 3, 1]).final == pytest.approx(short.final)
    skipping = replace(solve(given), runs=(PhaseRun("Customer Test", 650, 6, True), PhaseRun("DT-2", 100, 1, False)))
    without = outlook(changed(given, {"phases[DT-1].length": 0.001}), [650, 0.001, 100], [6, 0, 1])
    assert outlook_of(skipping).final == pytest.approx(without.final, rel=1e-3)


def test_naming_the_duane_model_changes_no_forecast_and_no_outlook():
    changes = {"actuals": None, "growth.discovery_beta": None}
    pm2, duane = (derived("generator", changes | {"growth.model": model}) for model in ("pm2", "duane"))
    assert duane.forecast == pm2.forecast and duane.outlook.final == pm2.outlook.final


def test_the_diff_gives_the_outlook_on_the_same_system():
    plan = changed(example("generator"), {"actuals": None, "growth.discovery_beta": None})
    found = diff_plans(plan, changed(scaled(plan, 0.5), {"growth.initial_mtbf": 150})).outlook
    assert [found.before.acceptance_probability, found.same_system.acceptance_probability] == pytest.approx(
        [0.605, 0.567], abs=0.002
    )
    assert found.after.acceptance_probability > 0.8


SHORT = {"growth.potential_ratio": None, "growth.initial_mtbf": 70, "growth.discovery_beta": None}


def test_a_goal_above_the_potential_gives_the_outlook_and_names_the_key():
    allowed = derived("vehicle", SHORT | {"growth.allow_shortfall": True}).outlook
    with pytest.raises(InputError) as caught:
        derived("vehicle", SHORT)
    (error,) = caught.value.diagnostics
    assert f"{allowed.acceptance_probability:.1%}" in error.message and "growth.allow_shortfall" in error.mend


@pytest.mark.parametrize("model", ["pm2", "crow_extended", "duane"])
def test_an_allowed_shortfall_runs_at_the_forecast_and_leads_the_document(model):
    plan = derived("vehicle", SHORT | {"growth.allow_shortfall": True, "growth.model": model})
    assert plan.goals.final == pytest.approx(plan.forecast.final) and not plan.goals.goal_assumed
    assert (plan.findings[0].code, plan.findings[0].severity) == ("goal-unreachable", "warning")
    assert "Summary The plan falls short of its goal of 245.6 hours, and no amount of test reaches it." in words(plan)


@pytest.mark.parametrize(
    ("changes", "noted"),
    [
        ({"demonstration.degradation": 0.19}, True),
        ({"demonstration.degradation": 0.2}, False),
        ({"uncertainty.demonstration.degradation": {"low": 0, "high": 0.3}}, False),
        ({"rationale.demonstration.degradation": "Measured."}, False),
    ],
)
def test_a_low_degradation_needs_a_rationale_or_a_range(changes, noted):
    plan = derived("vehicle", {"rationale.demonstration.degradation": None} | changes)
    assert any(item.code == "low-degradation" and "20% to 50%" in item.message for item in plan.findings) == noted


def test_min_outlook_holds_the_outlook_and_min_forecast_the_forecast(run):
    """The vehicle plan's forecast is 44.7%, and its outlook is a little nearer 50%."""
    path = EXAMPLES["vehicle"]
    statuses = [run("check", path, flag, "46%").status for flag in ("--min-forecast", "--min-outlook")]
    failed = run("check", path, "--min-outlook", "50%")
    assert statuses == [1, 0] and failed.status == 1 and "trips --min-outlook" in failed.out
    assert run("check", write("bare.yaml", BARE), "--min-outlook", "1%").status == 1


def behind(**more):
    return with_results(changed(example("generator"), {"actuals": None, **more}), [1000, 2000, 700], [20, 30, 4])


def test_advice_in_mid_test_is_what_the_changed_plan_will_show():
    plan = behind(**{"demonstration.acceptance_probability": 0.5})
    advice = advise(plan)
    assert advice.targets[0] == "outlook" and any(option.target == "outlook" for option in advice.remedies)
    for option in advice.remedies:
        changes = {edit.path: edit.value for edit in option.changes}
        assert not any(path.startswith(("growth", "phases[Contractor", "phases[DT-1")) for path in changes)
        own = compile_plan(changed(plan, changes)).outlook.acceptance_probability
        assert option.outlook.acceptance_probability == pytest.approx(own, abs=0.03)
        assert option.target != "outlook" or own >= 0.5


def test_no_split_takes_back_hours_that_were_run():
    found = trade(behind())
    assert [figures.answer for figures in found.by_answer] == ["as planned", "forecast", "outlook"]
    for figures in found.by_answer:
        assert figures.best_split.growth_time >= 3700
        assert max(length for length, _ in figures.acceptance_by_split) <= 8000 + 2770 - 3700
    assert found.outlook.best_split.acceptance_probability < 0.5 < found.forecast.best_split.acceptance_probability


def test_options_and_splits_are_ranked_by_cost_for_each_point():
    prices = {"per_test_unit": 100, "per_demonstration_unit": 900, "per_cap": 50_000, "per_fix": 0}
    plan = changed(example(), {"costs": prices | {"per_failure": 1, "fleet_usage": 1}})
    advice = advise(plan)
    for option in advice.remedies:
        after = compile_plan(changed(plan, {edit.path: edit.value for edit in option.changes}))
        added = 100 * (after.phases[-1].end - 5306) + 900 * (after.demonstration.length - 2400)
        added += 50_000 * (sum(bool(phase.cap) for phase in after.phases) - 4)
        unpriced = option.group == "assumption" or option.kind in ("lag", "fix_during_test")
        assert option.cost == (None if unpriced else pytest.approx(added))
    ranked = [[o.cost_per_point for o in advice.remedies if o.target == t and o.cost_per_point] for t in advice.targets]
    splits = advice.trade.forecast.splits_by_cost
    assert max(map(len, ranked)) > 1 and all(each == sorted(each) for each in ranked)
    assert splits and all(split.cost == pytest.approx(800 * (split.demonstration_length - 2400)) for split in splits)
    assert [split.cost_rank for split in splits] == sorted(split.cost_rank for split in splits)


@pytest.mark.parametrize("name", ["generator", "munition", "carrier"])
def test_the_handbook_profile_has_none_of_our_answers(name):
    page = published(name, "handbook").page
    text = text_of(page.body) + " ".join(page.body.xpath(".//img/@alt"))
    text += re.sub("<.*?>", " ", "".join(page.picture(key, "inline").decode() for key in page.charts))
    own = " ".join([*(section.markdown for section in derived(name).prose.sections), str(derived(name).prose.criteria)])
    assert [
        word for word in ("forecast", "outlook", "flag", "threshold") if word in text.lower() and word not in own
    ] == []
    assert text.count("a requirement, not a prediction") == 1


def test_the_summary_has_three_probabilities_in_order():
    plan, summary = derived("generator"), published("generator").page.body.xpath(".//section[@class='summary']")[0]
    figures = [f"{each.acceptance_probability:.1%}" for each in (plan.demonstration, plan.forecast, plan.outlook)]
    assert re.findall(r"\d+\.\d%", text_of(summary)) == [figures[2], *figures]
