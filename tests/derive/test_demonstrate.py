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
