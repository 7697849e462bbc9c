from functools import cache

import pytest

from relgrowth_compile import render
from relgrowth_compile.compiler.program import program_of
from tests.support import derived


@cache
def aircraft():
    return [derived("essential-function"), derived("system-abort")]


def test_one_log_serves_both_requirements():
    rows = (aircraft()[0].plan.attachments.get("actuals.file").content.decode()).splitlines()[2:]
    assert [plan.tracking.log.failures for plan in aircraft()] == [
        len(rows),
        sum(row.endswith("Abort") for row in rows),
    ]


def test_the_limiting_requirement_and_the_range_of_passing_them_all():
    program = program_of([derived("radar"), derived("vehicle")])
    radar = derived("radar").demonstration.acceptance_probability
    assert program.limiting == 1
    outlooks = [derived(name).outlook.acceptance_probability for name in ("radar", "vehicle")]
    assert (program.expected.low, program.expected.high) == pytest.approx((sum(outlooks) - 1, outlooks[1]))
    assert program.as_planned.if_independent == pytest.approx(radar * 0.70394, abs=1e-5)
    assert program.schedules == ()


def test_without_a_demonstration_the_forecast_is_set_against_the_goal():
    bare = derived("radar", {"demonstration": None, "rationale": {}})
    program = program_of([bare, derived("vehicle")])
    assert (program.limiting, program.by_acceptance, program.expected) == (1, False, None)


def test_what_is_shared_is_printed_once():
    page = " ".join(render(aircraft(), "html").decode().split())
    once = (
        "carries 500 pounds",
        "Modes found in the lag miss",
        "against the calendar",
        "Symbols and abbreviations.</caption>",
    )
    assert [page.count(text) for text in once] == [1] * 4
    assert "MTBSA limits the program" in page and all(plan.input_hash in page for plan in aircraft())
