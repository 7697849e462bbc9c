"""The files under tables/. RELEASED holds the header rows that release 1.0.0 wrote."""

import pytest

from relgrowth_compile.report.tables import tables_of
from tests.support import derived, studied

RELEASED = {
    "assumptions": "path value origin rationale",
    "costs": "figure value",
    "criteria": "event entrance exit",
    "demonstration": "figure value",
    "failure-modes": "name class failures share first_time fef remaining_intensity",
    "findings": "code severity message path mend row",
    "goals": "figure value",
    "log-analysis": "figure value",
    "models": "figure value",
    "oc-curve": "true_level acceptance_probability",
    "phases": "name length start end lag fixed_through cap fix_during_test environment at_start at_end "
    "after_fixes target operational_at_start operational_at_end expected_failures max_failures "
    "expected_modes new_modes new_mode_rate share_surfaced days first_day last_day cap_last_day "
    "weekly_rate hours_per_unit systematic_share",
    "remedies": "target kind group summary before.goal_met before.development_goal before.initial before.final "
    "before.acceptance_probability after.goal_met after.development_goal after.initial after.final "
    "after.acceptance_probability",
    "results": "name start time_run complete failures expected_failures max_failures planned observed.value "
    "observed.lower observed.upper status",
    "risks": "id value level computed_level override_reason",
    "sensitivity": "path planned worse.value worse.final worse.acceptance_probability better.value better.final "
    "better.acceptance_probability range_given break_even even_odds",
    "simulation": "name after_fixes.p10 after_fixes.p50 after_fixes.p90 fixes.p10 fixes.p50 fixes.p90",
    "subsystems": "name mtbf failure_share first_multiple dropped test_time multiple",
    "trade": "max_failures length demonstration_goal development_goal initial acceptance_probability",
}


@pytest.fixture(scope="module")
def tables():
    criteria = {"document.criteria": [{"event": "IOT&E"}]}
    plans = {"generator": derived("generator"), "avionics": derived("avionics", criteria), "vehicle": derived()}
    return {table.name: table for name, plan in plans.items() for table in tables_of(plan, studied(name))}


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_table_keeps_its_name_and_columns(tables, name):
    table, columns = tables[name], RELEASED[name].split()
    assert table.headings[: len(columns)] == columns
    assert {len(row) for row in table.rows} == {len(table.columns)}


def test_the_forecast_is_a_table(tables):
    figures = dict(tables["forecast"].rows)
    assert (figures["final"], figures["acceptance_probability"]) == pytest.approx((202.812, 0.44688), rel=2e-5)
    assert tables["forecast-trade"].rows != tables["trade"].rows
