import numpy as np
import pytest

from relgrowth_compile.methods.outlook_filter import Mixture


def test_a_mixtures_moments_hold_the_spread_within_and_between_its_parts():
    # The second moment is 0.25 · (1 + 9) + 0.75 · (25 + 0.25) = 21.4375, and the mean is 4.
    mixture = Mixture(np.array([0.25, 0.75]), np.array([1.0, 5.0]), np.array([3.0, 0.5]))
    assert tuple(mixture.moments) == pytest.approx((4, (21.4375 - 16) ** 0.5))
