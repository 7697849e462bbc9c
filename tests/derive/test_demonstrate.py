import numpy as np
import pytest
from scipy import stats

from relgrowth_compile import InputError
from relgrowth_compile.derive.demonstrate import demonstrate


@pytest.mark.parametrize(
    ("required", "true", "desired"), [(0.9, 0.97, 0.8), (0.8, 0.82, 0.9), (0.2, 0.23, 0.8), (0.1, 0.11, 0.7)]
)
def test_no_fewer_trials_meet_both_risks(required, true, desired):
    trials = np.arange(1, 2000)
    allowed = stats.binom.ppf(0.2, trials, 1 - required) - 1
    first = np.argmax(stats.binom.cdf(allowed, trials, 1 - true) >= desired)
    test = demonstrate(reliability=required, true_reliability=true, acceptance=desired)
    assert (test.length, test.max_failures) == (trials[first], allowed[first])


@pytest.mark.parametrize(("mtbf", "true"), [(500, 1000), (0.1, 0.102), (1.0001, 1.3), (3e6, 4e6)])
def test_the_printed_length_meets_both_risks_too(mtbf, true):
    test = demonstrate(mtbf=mtbf, true_mtbf=true)
    assert stats.poisson.cdf(test.max_failures, test.rounded_length / mtbf) <= 0.2
    assert stats.poisson.cdf(test.max_failures, test.rounded_length / true) >= 0.8
    assert test.rounded_length == pytest.approx(test.length, rel=1e-3)


def test_the_library_reports_every_error_at_once():
    with pytest.raises(InputError) as caught:
        demonstrate(mtbf=-1, true_mtbf=True, confidence=1)
    assert [item.file for item in caught.value.diagnostics] == ["--mtbf", "--true-mtbf", "--confidence"]


def test_a_result_is_judged_by_the_chi_square_or_the_exact_binomial_bound():
    mission = demonstrate(reliability=0.9, mission_time=24, length=3000, failures=9).result
    bound = 6000 / stats.chi2.ppf(0.8, 20)
    assert (mission.estimate, mission.lower_bound) == pytest.approx((3000 / 9, bound))
    assert (mission.mission_lower_bound, mission.passed) == (pytest.approx(np.exp(-24 / bound)), True)
    assert mission.confidence_reached == pytest.approx(stats.poisson.sf(9, -3000 * np.log(0.9) / 24))
    for failures, passed in ((0, True), (3, True), (4, False), (54, False)):
        result = demonstrate(reliability=0.9, length=54, failures=failures).result
        exact = stats.binomtest(54 - failures, 54, alternative="greater").proportion_ci(0.8).low
        assert (result.lower_bound, result.passed) == (pytest.approx(exact), passed)


def test_a_test_that_was_too_short_still_has_a_bound_and_an_agreed_count_decides():
    short = demonstrate(mtbf=500, length=100, failures=0).result
    assert (short.passed, short.estimate, short.lower_bound) == (False, None, pytest.approx(100 / np.log(5)))
    agreed = demonstrate(mtbf=500, length=3000, max_failures=5, failures=5).result
    assert agreed.passed and agreed.lower_bound < 500


def within_error(simulated, exact):
    return abs(np.mean(simulated) - exact) <= 4 * np.std(simulated) / np.sqrt(len(simulated))


@pytest.mark.parametrize(("mean", "deviation"), [(0.1, 0.05), (0.3, 0.2), (0.2, 0.35)])
def test_a_simulation_confirms_the_credited_risks(mean, deviation):
    credit = {"credit_time": 976, "credit_failures": 4, "degradation": mean, "degradation_sd": deviation}
    test, draw = demonstrate(mtbf=148, true_mtbf=221, length=1500, **credit), np.random.default_rng(1)
    size, allowed, found = mean * (1 - mean) / deviation**2 - 1, test.max_failures, test.credit
    mtbf = np.maximum(draw.beta((1 - mean) * size, mean * size, 600_000), 1e-9) / draw.gamma(5, 1 / 976, 600_000)
    failures = draw.poisson(1500 / mtbf)
    assert within_error(mtbf < 148, found.risk_without_test)
    assert within_error(mtbf[failures == allowed] < 148, found.risk_at_max_failures)
    assert np.mean(mtbf[failures == allowed] < 148) <= 0.2 < np.mean(mtbf[failures == allowed + 1] < 148)
    assert within_error(mtbf[failures <= allowed] < 148, found.posterior_consumer_risk)
    assert within_error(mtbf[failures > allowed] > 221, found.posterior_producer_risk)
    assert within_error(draw.poisson(1500 / 148, 100_000) <= allowed, found.passes_at_requirement)
    assert within_error(draw.poisson(1500 / 221, 100_000) > allowed, test.producer_risk)
    for count, tail in ((1, failures <= 1), (20, failures >= 20)):
        judged = demonstrate(mtbf=148, length=1500, failures=count, **credit)
        assert within_error(tail, judged.credit.predictive_tail)
        assert bool(judged.credit.conflict) == (np.mean(tail) < 0.05)
        assert within_error(mtbf[failures == count] < judged.result.lower_bound, 0.2)


@pytest.mark.parametrize(("time", "failures", "true"), [(976, 4, 221), (976, 4, 163), (970, 4, 170), (300, 9, 300)])
def test_no_shorter_credited_test_has_the_desired_probability(time, failures, true):
    """With no degradation, credit is the classical test on the pooled data."""
    counts = np.arange(3000)
    lengths = 148 * stats.chi2.ppf(0.8, 2 * (counts + failures + 1)) / 2 - time
    first = np.argmax(stats.poisson.cdf(counts, lengths / true) >= 0.8)
    test = demonstrate(mtbf=148, true_mtbf=true, credit_time=time, credit_failures=failures, degradation=0)
    assert (test.max_failures, test.length) == (first, pytest.approx(lengths[first]))
    assert test.credit.time_saved == pytest.approx(demonstrate(mtbf=148, true_mtbf=true).length - lengths[first])


def run_on_the_range(steps, mtbf, runs, seed):
    """Follow the table as a test director would. Return whether each test accepts, its length and its failures."""
    times = np.random.default_rng(seed).exponential(mtbf, (runs, len(steps) - 1)).cumsum(axis=1)
    accepts = times > [step.accept_at for step in steps[:-1]]
    rejects = times <= [step.reject_by or 0 for step in steps[1:]]
    assert (accepts | rejects).any(axis=1).all()
    end, each = np.argmax(accepts | rejects, axis=1), np.arange(runs)
    accepted = accepts[each, end]
    lengths = np.where(accepted, np.array([step.accept_at for step in steps[:-1]])[end], times[each, end])
    return accepted, lengths, end + ~accepted


@pytest.mark.parametrize(
    ("mtbf", "true", "confidence", "acceptance"),
    [(500, 1000, 0.8, 0.8), (148, 221, 0.9, 0.7), (0.02, 0.06, 0.6, 0.95), (100, 110, 0.8, 0.8), (1, 30, 0.8, 0.8)],
)
def test_a_simulation_confirms_the_sequential_risks_and_lengths(mtbf, true, confidence, acceptance):
    sizing = demonstrate(mtbf=mtbf, true_mtbf=true, confidence=confidence, acceptance=acceptance, sequential=True)
    test = sizing.sequential
    assert test.consumer_risk <= 1 - confidence and test.producer_risk <= 1 - acceptance
    assert test.mean_length_at_true_value < sizing.length <= test.longest_length < 2 * sizing.length
    for value, passes, mean in (
        (mtbf, test.consumer_risk, test.mean_length_at_requirement),
        (true, 1 - test.producer_risk, test.mean_length_at_true_value),
    ):
        accepted, lengths, _ = run_on_the_range(test.steps, value, min(200_000, 4_000_000 // len(test.steps)), 2)
        assert within_error(accepted, passes) and within_error(lengths, mean)


def test_a_sequential_decision_is_that_of_its_table_and_its_bound_allows_for_the_stopping_rule():
    def at(length, failures):
        return demonstrate(mtbf=500, true_mtbf=1000, sequential=True, length=length, failures=failures)

    steps = at(1, 0).sequential.steps
    step = steps[4]
    points = [(step.reject_by, 4), (step.reject_by + 1, 4), (step.accept_at - 1, 4), (step.accept_at, 4), (9000, 99)]
    judged = [at(*point) for point in points]
    assert [each.sequential.decision.action for each in judged] == [
        "reject",
        "continue",
        "continue",
        "accept",
        "reject",
    ]
    assert [each.result and each.result.passed for each in judged] == [False, None, None, True, False]
    accepted, _, failures = run_on_the_range(steps, judged[3].result.lower_bound, 100_000, 3)
    assert within_error(accepted & (failures <= 4), 0.2)
    accepted, lengths, _ = run_on_the_range(steps, judged[0].result.lower_bound, 100_000, 4)
    assert within_error(accepted | (lengths > step.reject_by), 0.2)


@pytest.mark.parametrize(("length", "failures"), [(50, 5), (5000, 9), (9000, 5000)])
def test_failures_after_a_sequential_rejection_still_lower_the_bound(length, failures):
    test = demonstrate(mtbf=500, true_mtbf=1000, sequential=True, length=length, failures=failures)
    assert (test.sequential.decision.action, test.sequential.decision.overrun) == ("reject", True)
    assert test.result.lower_bound == pytest.approx(2 * length / stats.chi2.ppf(0.8, 2 * failures + 2))
