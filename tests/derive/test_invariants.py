"""Seeded properties of every model."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate

from relgrowth_compile import compile_plan
from tests.support import random_plan


@pytest.mark.parametrize("seed", range(60))
def test_steps_never_fall_and_never_pass_the_potential(seed):
    plan = compile_plan(random_plan(seed))
    assert len(plan.outcomes) == 3
    for outcome in plan.outcomes:
        steps = [plan.goals.initial, *outcome.after_fixes]
        assert all(after >= before * (1 - 1e-12) for before, after in pairwise(steps))
        assert outcome.model == "duane" or steps[-1] < plan.goals.growth_potential
    assert plan.models.pm2.final == pytest.approx(plan.goals.development_goal)
    assert plan.demonstration.consumer_risk <= 1 - plan.plan.requirement.confidence
    assert all(a.fixed_through <= b.fixed_through <= b.end for a, b in pairwise(plan.phases))


@pytest.mark.parametrize("seed", range(30))
def test_a_plan_scales_with_its_unit(seed):
    hours, minutes = (compile_plan(random_plan(seed, scale)) for scale in (1, 60))
    for one, other in zip(hours.phases, minutes.phases, strict=True):
        assert (60 * one.after_fixes, one.expected_failures) == pytest.approx(
            (other.after_fixes, other.expected_failures)
        )
        assert one.max_failures == other.max_failures
    assert [row.value for row in hours.risks] == pytest.approx([row.value for row in minutes.risks])
    assert [item.code for item in hours.findings] == [item.code for item in minutes.findings]


@pytest.mark.parametrize("seed", range(15))
def test_expected_failures_integrate_the_actual_curve(seed):
    plan = compile_plan(random_plan(seed, model="crow_extended"))
    growth, crow = plan.plan.growth, plan.models.crow_extended
    knots = np.array([(0, 0), *((phase.end, phase.fixed_through) for phase in plan.phases)]).T

    def intensity(time):
        fixed = max(np.interp(time, *knots), crow.initialization_time)
        surfaced = 1 - crow.scale * crow.beta * fixed ** (crow.beta - 1) / plan.goals.b_intensity
        return (1 - growth.management_strategy * growth.fix_effectiveness * surfaced) / plan.goals.initial

    for phase in plan.phases:
        expected = phase.length * intensity(phase.start)
        if phase.fix_during_test:
            expected = integrate.quad(intensity, phase.start, phase.end)[0]
        assert phase.expected_failures == pytest.approx(expected, rel=1e-6)
