"""Expected values are worked by hand from docs/methods.md."""

import pytest

from relgrowth_compile.derive.risk_matrix import RISK_RULES
from tests.support import derived


@pytest.mark.parametrize(
    ("name", "low", "medium", "high"),
    [
        ("potential_ratio", [0.699], [0.7, 0.8], [0.801]),
        ("producer_risk", [0.2, 1 - 0.8], [0.201, 1 - 0.7], [0.301]),
        ("consumer_risk", [0.2], [0.201, 0.3], [0.301]),
        ("management_strategy", [0.899], [0.9, 0.96], [0.961]),
        ("fix_effectiveness", [0.7], [0.701, 0.8], [0.801]),
        ("growth_ratio", [1.999], [2, 3], [3.001]),
        ("cap_count", [5, 9], [3, 4], [0, 2]),
        ("fix_verification", [0.1], [0.101, 0.25], [0.251]),
        ("largest_jump", [1 / 3], [0.334, 0.5], [0.501]),
        ("mode_concentration", [0.02], [0.021, 0.05], [0.051]),
    ],
)
def test_the_edges_of_each_band(name, low, medium, high):
    expected = ["low"] * len(low) + ["medium"] * len(medium) + ["high"] * len(high)
    assert [RISK_RULES[name].rate(value) for value in low + medium + high] == expected


def test_a_value_is_printed_on_its_own_side_of_an_edge():
    assert (RISK_RULES["potential_ratio"].show(0.80004), RISK_RULES["producer_risk"].show(0.20002)) == (
        "0.80004",
        "20.002%",
    )


def test_an_override_keeps_both_ratings():
    row = derived(changes={"risk.mode_concentration": {"level": "low", "reason": "Why."}}).risks[-1]
    assert (row.level, row.computed_level, row.override_reason) == ("low", "high", "Why.")
