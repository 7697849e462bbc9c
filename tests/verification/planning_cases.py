"""Reference figures for planning."""

from relgrowth_compile import compile_plan, simulate, trade
from relgrowth_compile.compiler.studies import growth_test_probability
from relgrowth_compile.derive.solved_plan import solve
from relgrowth_compile.methods import poisson
from tests.support import changed, derived, example, plan_of
from tests.verification.figures import BRIEFING, CALCULATED, PRIMER, RADC, RELIASOFT, Figure, case, series


@case("From the requirement to the goals")
def _goals():
    """MR 148, 80% confidence, 2,400 hours, 70% desired, 10% degradation, MS 0.95, FEF 0.70 and a ratio of 0.80."""
    rounded, exact = derived(), derived(changes={"growth.round_up": False}).goals
    yield Figure("Allowed failures", BRIEFING, "12", rounded.demonstration.max_failures)
    counts, mtbfs = (11, 12, 13), (190, 200, 210, 220, 221)
    risks = [poisson.acceptance_probability(count, 2400, 148) for count in counts]
    yield from series("Consumer's risk with c = {}", BRIEFING, "0.117 0.179 0.257", risks, counts)
    probabilities = [poisson.acceptance_probability(12, 2400, mtbf) for mtbf in mtbfs]
    yield from series("Acceptance at {}", BRIEFING, "0.50 0.576 0.641 0.699 0.704", probabilities, mtbfs)
    for goals, name, source, printed in (
        (rounded.goals, "{}, rounded up", BRIEFING, "221 246 103"),
        (exact, "{}, unrounded", CALCULATED, "220.2603 244.7336 102.4822"),
    ):
        chain = goals.demonstration_goal, goals.development_goal, goals.initial
        yield from series(name, source, printed, chain, ("MR+", "MG", "MI"))


@case("A lag from the calendar")
def _lag():
    """800 hours over 8 months, then a CAP of 4 months, with a fix delay of 6 months."""
    phase = {"length": 800, "duration": "8 months", "cap": {"duration": "4 months"}, "fix_delay": "6 months"}
    yield Figure("Lag", BRIEFING, "200", derived(changes={"phases": [{"name": "DT", **phase}]}).phases[0].lag)


def _crow(goal, margin, fef, strategy, beta, ends, lags):
    growth = {
        "management_strategy": strategy,
        "fix_effectiveness": fef,
        "design_margin": margin,
        "discovery_beta": beta,
    }
    starts = [0, *ends[:-1]]
    phases = [
        {"length": b - a, "lag": lag, "fix_during_test": True} for a, b, lag in zip(starts, ends, lags, strict=True)
    ]
    return compile_plan(plan_of({"mtbf": goal}, growth, phases))


def _cut(name, printed, ours):
    return Figure(name, RELIASOFT, printed, ours, truncated=True)


@case("Crow extended, three phases")
def _three_phases():
    """MG 56, margin 1.35, FEF 0.7, MS 0.95, β 0.7; ends 1,500, 3,500 and 4,500; lags 500, 700 and 1,000."""
    short, longer = (_crow(56, 1.35, 0.7, 0.95, 0.7, [1500, 3500, end], [500, 700, 1000]) for end in (4500, 6000))
    crow = short.models.crow_extended
    yield _cut("MGP", "75.6", short.goals.growth_potential)
    yield _cut("λ", "0.1184", crow.scale)
    yield _cut("Initialization time", "14.07", crow.initialization_time)
    yield _cut("Actual initialization time", "21.10887", crow.actual_initialization_time)
    yield _cut("Nominal time to goal", "4,578", crow.nominal_time_to_goal)
    yield _cut("Nominal final MTBF", "55.92", crow.nominal_final)
    yield _cut("Final MTBF", "54.80", crow.final)
    yield _cut("Goal met (1 for yes)", "0", short.goals.goal_met)
    yield _cut("Final MTBF, ending at 6,000", "56.38", longer.goals.final)
    yield _cut("Actual time to goal, ending at 6,000", "5,521", longer.models.crow_extended.actual_time_to_goal)


@case("Crow extended, seven phases")
def _seven_phases():
    """MG 100, margin 1.15, FEF 0.6, MS 0.9. The source states β = 0.71, but its four results come only from 0.72."""
    first, lags = [4000, 8000, 12000, 20000], [1000, 1000, 2000, 2000, 4000, 4000, 6000]
    short, longer = (
        _crow(100, 1.15, 0.6, 0.9, 0.72, first + ends, lags).models.crow_extended
        for ends in ([25000, 30000, 40000], [30000, 40000, 55000])
    )
    yield _cut("Final MTBF, ending at 40,000", "98.66", short.final)
    yield _cut("Nominal time to goal", "48,420", short.nominal_time_to_goal)
    yield _cut("Final MTBF, ending at 55,000", "100.04", longer.final)
    yield _cut("Actual time to goal", "54,331", longer.actual_time_to_goal)


@case("Crow extended, four phases")
def _four_phases():
    """MG 910, margin 1.35, FEF 0.7, MS 0.95, β 0.7; ends 19,000 to 100,000; lags 10,000 to 25,000."""
    plan = _crow(910, 1.35, 0.7, 0.95, 0.7, [19000, 38000, 70000, 100000], [10000, 15000, 20000, 25000])
    yield Figure("Final MTBF", CALCULATED, "910.565", plan.goals.final)
    yield Figure("Actual time to goal", CALCULATED, "99,283.5", plan.models.crow_extended.actual_time_to_goal)


@case("PM2")
def _pm2():
    """The vehicle plan, `plans/vehicle.yaml`. The first four rows are the briefing's: MI 103, MG 246 and no lag."""
    briefing = {"growth.goal_mtbf": 246, "growth.potential_ratio": None, "growth.initial_mtbf": 103}
    plan, last = derived(), derived(changes={**briefing, "phases[DT-3].lag": 0}).phases[-1]
    for source, printed in ((BRIEFING, "15 87"), (CALCULATED, "14.6 87.4")):
        surfaced = last.expected_modes, 100 * last.share_surfaced
        yield from series("{} surfaced", source, printed, surfaced, ("B-modes", "Percent"))
    yield Figure("β", CALCULATED, "0.00134623", plan.models.pm2.beta)
    for name, key, printed in (
        ("MTBF in phase {}", "at_start", "103 137.494 192.609 236.036"),
        ("Expected failures in phase {}", "expected_failures", "6.311 9.309 12.460 4.135"),
        ("Exit threshold of phase {}", "max_failures", "8 12 15 6"),
    ):
        yield from series(name, CALCULATED, printed, [getattr(phase, key) for phase in plan.phases])
    yield Figure("Final MTBF", CALCULATED, "245.556", plan.goals.final)
    yield Figure("Probability of acceptance", CALCULATED, "0.70394", plan.demonstration.acceptance_probability)
    crow, solved = derived(changes={"growth.model": "crow_extended"}), derived(changes={"growth.discovery_beta": None})
    yield Figure("Crow extended final MTBF", CALCULATED, "202.812", plan.models.crow_extended.final)
    yield Figure("Crow extended acceptance", CALCULATED, "0.44688", crow.demonstration.acceptance_probability)
    yield Figure("Crow extended β for the goal", CALCULATED, "0.544665", solved.models.crow_extended.beta)


@case("Risk matrix")
def _matrix():
    """The vehicle plan."""
    risks = derived().risks
    printed = "0.7987 0.2961 0.1792 0.95 0.70 2.384 4 0.0668 0.3866 0.0617"
    yield from series("`{}`", CALCULATED, printed, [row.value for row in risks], [row.id for row in risks])


@case("Simulation")
def _simulation():
    """The vehicle plan, in 200,000 runs. Both sides are samples, so they agree within 1% of an MTBF or 0.004."""
    for model, mtbfs, probabilities in (
        ("pm2", "207 247 299", "0.692 0.512"),
        ("crow_extended", "158 199 297", "0.464"),
    ):
        simulated = simulate(changed(example(), {"growth.model": model}), runs=200_000)  # 0.004 is 3.5 standard errors.
        for (name, mtbf), text in zip(simulated.final, mtbfs.split(), strict=True):
            yield Figure(f"`{model}` final, {name}", CALCULATED, text, mtbf, within=0.01 * float(text))
        found = {"passes": simulated.acceptance_probability, "reaches MG": simulated.goal_probability}
        for (name, probability), text in zip(found.items(), probabilities.split(), strict=False):
            yield Figure(f"`{model}` {name}", CALCULATED, text, probability, within=0.004)


@case("Demonstration length")
def _sawtooth():
    """MR 148, 80% confidence and 70% desired."""
    shortest = next(option for option in trade(example()).options if option.max_failures == 12)
    yield Figure("Shortest test with c = 12", CALCULATED, "2,352.80", shortest.length)
    yield Figure("MR+ for it", CALCULATED, "215.93", shortest.demonstration_goal)
    goals = [derived(changes={"demonstration.length": n}).goals.unrounded_demonstration_goal for n in (2400, 2517)]
    yield from series("MR+ for {} hours", CALCULATED, "220.26 231.00", goals, ("2,400", "2,517"))


def _duane(goal, initial, start, total, rate=None):
    growth = {"model": "duane", "initial_mtbf": initial, "initial_time": start, "growth_rate": rate}
    return plan_of({"mtbf": goal}, growth, [{"length": total}])


@case("The Duane curve")
def _idealized():
    """The rates take MI 20 to MG 50. The Primer approximates them, and so runs up to 0.007 high."""
    spans = (100, 1000), (200, 1000), (300, 1000), (500, 2000)
    rates = [compile_plan(_duane(50, 20, *span)).models.duane.growth_rate for span in spans]
    yield from series("α for (t1, T) = {}", PRIMER, "0.267 0.33 0.38 0.356", rates, spans, within=0.007)
    yield from series("α for (t1, T) = {}", CALCULATED, "0.264514 0.325058 0.373143 0.350104", rates, spans)
    starts = (20, 0.35), (40, 0.3)
    times = [compile_plan(_duane(200, mi, 100, 1000, rate)).models.duane.time_to_goal for mi, rate in starts]
    yield from series("Time to 200 for t1 100 and (MI, α) = {}", RADC, "21,018 6,509", times, starts, truncated=True)
    final = compile_plan(_duane(100, 50, 1000, 10000, 0.23)).goals.final
    yield Figure("MTBF at 10,000 for MI 50, t1 1,000, α 0.23", CALCULATED, "110.28", final)
    probability = growth_test_probability(solve(_duane(100, 68, 500, 2800, 0.23)))
    yield Figure("SPLAN probability for MI 68, t1 500, T 2,800, MR 100", CALCULATED, "0.523", probability)


@case("One-shot systems")
def _one_shot():
    """0.90 at 80% confidence in 50 trials; and RI 0.8987 to RG 0.9639 in 399 trials, with MS 0.9 and FEF 0.8."""
    growth = {"management_strategy": 0.9, "fix_effectiveness": 0.8, "initial_reliability": 0.8987}
    plan = compile_plan(
        plan_of(
            {"reliability": 0.9, "confidence": 0.8},
            {**growth, "goal_reliability": 0.9639},
            [{"length": 99, "cap": True}, {"length": 300, "cap": True}],
            demonstration={"length": 50, "acceptance_probability": 0.7},
        )
    )
    yield Figure("Allowed failures", CALCULATED, "2", plan.demonstration.max_failures)
    yield Figure("RR+ for 70%", CALCULATED, "0.961689", plan.goals.demonstration_goal)
    yield Figure("n", CALCULATED, "39.0923", plan.models.pm2.n)
    yield Figure("Reliability after 99 trials", CALCULATED, "0.949637", plan.phases[0].after_fixes)


@case("Subsystems")
def _subsystems():
    """5,000 hours among five subsystems."""
    mtbfs = 100, 50, 750, 300, 150
    plan = changed(_duane(30, 20, 500, 5000), {"subsystems": [{"name": f"S{m}", "mtbf": m} for m in mtbfs]})
    rows = compile_plan(plan).subsystems.subsystems
    yield from series("Multiples of MTBF {}", RADC, "10 20 1.3 3.3 6.7", [row.first_multiple for row in rows], mtbfs)
    yield from series("MTBF {} dropped (1 for yes)", RADC, "0 0 1 1 0", [row.dropped for row in rows], mtbfs)
