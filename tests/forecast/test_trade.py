import pytest
from scipy import stats

from relgrowth_compile import trade
from tests.support import changed, example, with_results


def test_the_shortest_test_for_a_true_mtbf():
    lengths = (148 * stats.chi2.ppf(0.8, 2 * count + 2) / 2 for count in range(99))
    expected = next(
        (count, length) for count, length in enumerate(lengths) if stats.poisson.cdf(count, length / 200) >= 0.7
    )
    shortest = trade(example(), true_level=200).shortest
    assert (shortest.max_failures, shortest.length) == pytest.approx(expected)
    assert trade(example(), true_level=148).shortest is None


def test_the_best_split_beats_every_other():
    def acceptance(count):
        length = 148 * stats.chi2.ppf(0.8, 2 * count + 2) / 2
        exposure = 0.00134623 * (7706 - length - 200)
        return stats.poisson.cdf(count, length * (1 - 0.665 * exposure / (1 + exposure)) / (103 * 0.9))

    best = max(range(40), key=acceptance)
    split = trade(example()).best_split
    assert (split.max_failures, split.acceptance_probability) == pytest.approx((best, acceptance(best)), rel=1e-5)


def test_the_plans_test_is_compared_with_a_sequential_one_at_the_same_risks():
    found = trade(example()).alternatives
    fixed, sequential = found.tests
    assert (found.credit, fixed.max_failures, fixed.producer_risk) == (None, 12, pytest.approx(0.3))
    assert stats.poisson.cdf(12, 2400 / found.true_level) == pytest.approx(0.7)
    assert sequential.consumer_risk <= 0.2 and sequential.producer_risk <= 0.3
    assert sequential.mean_length < 2400 < sequential.longest_length
    assert trade(example("munition")).alternatives is trade(example(), true_level=148).alternatives is None


@pytest.mark.parametrize(("failures", "kept"), [(8, False), (5, True), (2, True)])
def test_only_test_after_the_last_corrective_action_is_credited(failures, kept):
    """With no degradation, credit is the classical test on the pooled data."""
    plan = changed(example("generator"), {"actuals": None, "demonstration.degradation": 0, "requirement.mtbf": 127})
    found = trade(with_results(plan, [1000, 2000, 2400, 1600, 1000], [13, 19, 17, 10, failures])).alternatives
    credit, test = found.credit, found.tests[-1]
    assert (credit.phases, credit.time, credit.failures, credit.complete) == (("PQT",), 1000, failures, True)
    pooled = [
        stats.poisson.cdf(test.max_failures + failures + more, (1000 + test.mean_length) / 127) for more in (0, 1)
    ]
    assert pooled[0] <= 0.2 + 1e-9 < pooled[1] and (test.mean_length == 2770) == kept
    assert test.consumer_risk == pytest.approx(stats.poisson.cdf(test.max_failures, test.mean_length / 127))
