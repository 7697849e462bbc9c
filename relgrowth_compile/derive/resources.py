"""What a growth program uses: its test time by subsystem, and its cost against the support that it saves."""

from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.formatting import compare
from relgrowth_compile.methods.resources import allocate, series_mtbf
from relgrowth_compile.results.record import Record


class SubsystemRow(Record):
    name: str
    mtbf: float
    failure_share: float
    """Its share of the series failure rate."""
    first_multiple: float
    """An even split of the test time, in multiples of its MTBF."""
    dropped: bool
    """Whether that is too little for it to grow."""
    test_time: float
    multiple: float


class Allocation(Record):
    """The subsystems' test time, and their MTBF in series."""

    even_share: float
    series_mtbf: float
    supports_goal: bool
    supports_requirement: bool
    subsystems: tuple[SubsystemRow, ...]


def allocation_of(solved: SolvedPlan) -> Allocation | None:
    subsystems, total = solved.plan.subsystems, solved.inputs.total
    if not subsystems:
        return None
    mtbfs = [subsystem.mtbf for subsystem in subsystems]
    even, series = total / len(mtbfs), series_mtbf(mtbfs)
    rows = (
        SubsystemRow(
            name=subsystem.name,
            mtbf=subsystem.mtbf,
            failure_share=series / subsystem.mtbf,
            first_multiple=even / subsystem.mtbf,
            dropped=time == 0,
            test_time=time,
            multiple=time / subsystem.mtbf,
        )
        for subsystem, time in zip(subsystems, allocate(total, mtbfs), strict=True)
    )
    return Allocation(
        even_share=even,
        series_mtbf=series,
        supports_goal=compare(series, solved.parameters.goal) >= 0,
        supports_requirement=compare(series, solved.measure.required) >= 0,
        subsystems=tuple(rows),
    )


class CostBalance(Record):
    """Undiscounted sums, in the plan's currency."""

    test_cost: float
    caps: int
    cap_cost: float
    fixes: float
    """Expected B-modes fixed. Under a model without modes it is every expected failure, times MS if that is given."""
    fix_cost: float
    growth_cost: float
    failures_without: float
    """In service, at MI after degradation."""
    failures_with: float
    """In service, at the final MTBF after degradation."""
    support_without: float
    support_with: float
    total_with: float
    """The growth program and the support that follows it."""
    support_saved: float
    net_saving: float
    break_even_usage: float | None
    """The fleet usage at which the saving repays the program. Null if it never does."""
    break_even_cost: float | None
    """What either course has cost by then."""


def costs_of(solved: SolvedPlan) -> CostBalance | None:
    prices, inputs, discovery = solved.plan.costs, solved.inputs, solved.model.discovery
    if prices is None:
        return None
    if discovery:
        fixes = discovery.modes(inputs.fixed_through)
    elif solved.final > solved.parameters.initial:
        fixes = (inputs.parameters.strategy or 1) * sum(
            solved.expected_failures(scheduled, scheduled.end) for scheduled in inputs.schedule
        )
    else:
        fixes = 0.0
    caps = sum(scheduled.cap_name is not None for scheduled in inputs.schedule)
    test_cost, cap_cost, fix_cost = inputs.total * prices.per_test_unit, caps * prices.per_cap, fixes * prices.per_fix
    growth_cost = test_cost + cap_cost + fix_cost
    without, with_growth = (
        prices.fleet_usage * solved.measure.failure_rate(mtbf * (1 - solved.plan.degradation))
        for mtbf in (solved.parameters.initial, solved.final)
    )
    saved = (without - with_growth) * prices.per_failure
    repaid_at = growth_cost / saved if saved > 1e-12 else None
    return CostBalance(
        test_cost=test_cost,
        caps=caps,
        cap_cost=cap_cost,
        fixes=fixes,
        fix_cost=fix_cost,
        growth_cost=growth_cost,
        failures_without=without,
        failures_with=with_growth,
        support_without=without * prices.per_failure,
        support_with=with_growth * prices.per_failure,
        total_with=growth_cost + with_growth * prices.per_failure,
        support_saved=saved,
        net_saving=saved - growth_cost,
        break_even_usage=None if repaid_at is None else repaid_at * prices.fleet_usage,
        break_even_cost=None if repaid_at is None else repaid_at * without * prices.per_failure,
    )
