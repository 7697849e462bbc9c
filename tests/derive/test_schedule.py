"""Expected values are worked by hand from docs/methods.md."""

import math
from datetime import date

import pytest

from relgrowth_compile import compile_plan
from tests.support import plan_of

SHARES = {"management_strategy": 0.95, "fix_effectiveness": 0.7}
PM2 = {"model": "pm2", "initial_mtbf": 50, **SHARES}


def phases_of(*phases, growth=PM2, **more):
    return compile_plan(plan_of({"mtbf": 100}, growth, phases, **more)).phases


def test_effective_test_time_needs_corrective_actions_and_never_falls():
    fixing = {"length": 1000, "cap": True}
    phases = phases_of({**fixing, "lag": 100}, {"length": 500}, {**fixing, "lag": 2000}, {**fixing, "lag": 1200})
    assert [phase.fixed_through for phase in phases] == [900, 900, 900, 2300]


def test_a_fix_delay_reaches_back_across_a_cap():
    first = {"length": 600, "duration": "6 months", "cap": {"duration": "2 months"}, "fix_delay": "5 months"}
    second = {"length": 900, "duration": "3 months", "cap": {"duration": "1 month"}, "fix_delay": "7 months"}
    # The second CAP ends in month 12, so modes must be found by month 5.
    assert [phase.fixed_through for phase in phases_of(first, second)] == pytest.approx([300, 500])


def test_dates_follow_from_the_first_start():
    first = {"length": 600, "start": "2027-01-01", "duration": "6 months", "cap": {"duration": "2 months"}}
    one, two = phases_of(first, {"length": 500, "duration": "2 weeks"})
    assert (one.last_day, one.cap_last_day) == (date(2027, 6, 30), date(2027, 8, 31))
    assert (two.first_day, two.last_day) == (date(2027, 9, 1), date(2027, 9, 14))


def test_length_or_duration_follows_from_resources():
    rate = {"units": 3, "hours_per_week": 80, "efficiency": "50%", "cap": True}
    one, two = phases_of({**rate, "duration": "10 weeks"}, {**rate, "length": 600})
    assert (one.length, one.hours_per_unit, two.days) == pytest.approx((1200, 400, 35))
    assert one.systematic_share == pytest.approx(1 - math.exp(-1))
