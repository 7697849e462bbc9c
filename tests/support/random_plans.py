"""Seeded plans of every model."""

import random

from relgrowth_compile.derive.solved_plan import solve
from tests.support.plans import changed, plan_of


def random_plan(seed, scale=1.0, model=None):
    """A valid plan, of any model. `scale` changes its unit and nothing else."""
    draw = random.Random(seed)
    mtbf, drawn_model = 10 ** draw.uniform(0, 4) * scale, draw.choice(["pm2", "crow_extended", "duane"])
    phases = []
    for index in range(draw.randint(2, 7)):
        phase = {"length": mtbf * draw.uniform(3, 20)}
        if fixes := draw.choice(["cap", "cap", "fix_during_test", None] if index else ["cap"]):
            phase |= {fixes: True, "lag": phase["length"] * draw.uniform(0, 0.6)}
        phases.append(phase)
    growth = {
        "model": model or drawn_model,
        "management_strategy": round(draw.uniform(0.85, 0.98), 2),
        "fix_effectiveness": round(draw.uniform(0.65, 0.85), 2),
        "potential_ratio": draw.uniform(0.55, 0.85),
        "discovery_beta": draw.uniform(0.5, 0.8),
    }
    demonstration = {
        "length": mtbf * draw.uniform(5, 30),
        "acceptance_probability": round(draw.uniform(0.6, 0.9), 2),
        "degradation": draw.uniform(0, 0.2),
    }
    return plan_of(
        {"mtbf": mtbf, "confidence": draw.choice([0.7, 0.8, 0.9])}, growth, phases, demonstration=demonstration
    )


def random_one_shot_plan(seed):
    draw = random.Random(seed)
    trials = [draw.randint(40, 300) for _ in range(draw.randint(2, 5))]
    phases = [{"length": count, "cap": True, "lag": draw.randint(1, count // 2)} for count in trials]
    growth = {
        "management_strategy": 0.9,
        "fix_effectiveness": draw.uniform(0.7, 0.8),
        "potential_ratio": draw.uniform(0.6, 0.85),
    }
    demonstration = {"length": draw.randint(40, 120), "acceptance_probability": 0.7, "degradation": 0.1}
    requirement = {"reliability": draw.uniform(0.8, 0.95), "confidence": 0.8}
    return plan_of(requirement, growth, [*phases, {"length": 60}], demonstration=demonstration)


def random_system(seed, kind):
    """A plan of a model, or `one_shot`, with MI and t1 given, and with each source of a discovery rate in turn."""
    plan = random_one_shot_plan(seed) if kind == "one_shot" else random_plan(seed, model=kind)
    solved = solve(plan)
    rates = [{}, {"discovery_beta": 0.65}, {"pm2_beta": 3 / solved.inputs.total}, {"growth_rate": 0.25}]
    growth = {
        **{"potential_ratio": None, "discovery_beta": None, "initial_time": plan.phases[0].length},
        f"initial_{solved.measure.key}": solved.measure.from_scale(solved.parameters.initial),
        **rates[seed % 4],
    }
    return changed(plan, {f"growth.{key}": value for key, value in growth.items()})


KINDS = ("pm2", "crow_extended", "duane", "one_shot")
