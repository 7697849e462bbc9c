import pytest
from scipy import stats

from relgrowth_compile.tracking.flag import Count, color_of, tail_probability
from tests.support import derived


def test_a_color_begins_at_its_limit():
    assert [color_of(tail) for tail in (0.02, 0.0201, 0.10, 0.1001)] == ["red", "yellow", "yellow", "green"]


@pytest.mark.parametrize(("first", "recent"), [(9.9, 2), (10, 2), (10.1, 3)])
def test_the_recent_window_is_the_fewest_phases_that_hold_half_of_the_expected_failures(first, recent):
    counts = [Count(0, first, 100), Count(12, 6, 100), Count(6, 4, 100)]
    windows = [stats.poisson.sf(17, 10 + first * (size == 3)) for size in (recent, 3)] + [2 * stats.poisson.sf(5, 4)]
    assert tail_probability(derived("vehicle").measure, counts) == pytest.approx(min(windows))
