from typing import get_args

import pytest

from relgrowth_compile import InputError, compile_plan, render, track
from relgrowth_compile.report.rendering import Publication
from relgrowth_compile.spec.document import Block
from tests.support import derived, plan_of, published, random_plan, words, write


@pytest.mark.parametrize("seed", range(6))
def test_any_plan_has_a_document(seed):
    plan = compile_plan(random_plan(seed))
    assert ("falls short" in words(plan)) != plan.goals.goal_met


@pytest.mark.parametrize("model", ["pm2", "crow_extended", "duane"])
def test_a_bare_plan_that_needs_no_growth(model):
    growth = {"model": model, "management_strategy": 0.9, "fix_effectiveness": 0.7, "initial_mtbf": 120}
    assert b"No growth is needed." in render(compile_plan(plan_of({"mtbf": 100}, growth, [{"length": 50}])), "html")


@pytest.mark.parametrize(
    "log",
    ["time\n", "time\n50\n", "start,end,failures\n0,200,4\n200,400,0\n400,500,1\n", "trials,failures\n200,0\n300,4\n"],
)
def test_thin_logs_have_reports(log):
    assert "The log has" in render(track(write("log.csv", log), end=500), "html").decode()


def test_plans_with_different_markings_do_not_combine():
    with pytest.raises(InputError, match="markings-differ"):
        words([derived("carrier"), derived(changes={"document.markings.banner": "OTHER"})])


def headings(changes, name="vehicle"):
    body = Publication(derived(name, changes)).page.body
    return [heading.get("id") for heading in body.xpath("//h2[@id]")], [
        image.get("data-chart")[3:] for image in body.xpath("//img[@data-chart]")
    ]


def test_the_full_profile_adds_the_studies_after_the_appendix():
    appendix, figures = headings({"document.profile": "appendix"})
    assert appendix == ["summary", "assumptions", "planning-curve", "demonstration", "risks", "method"]
    assert figures == ["planning-curve", "operating-characteristic"]
    full = [heading.get("id") for heading in published("vehicle").page.body.xpath("//h2[@id]")]
    assert full == [*appendix, "models", "feasibility", "odds", "trade", "remedies", "calculation"]


def test_a_study_that_is_not_printed_is_not_run(monkeypatch):
    for name in ("simulation_of", "advice_for", "trade_of", "sensitivity_of"):
        monkeypatch.delattr(f"relgrowth_compile.compiler.studies.{name}")
    assert "trade" not in headings({"document.omit": ["odds", "remedies", "demonstration"]})[0]
    assert "odds" not in headings({"document.profile": "appendix"})[0]


def test_the_planning_curve_is_printed_once_and_the_markings_always():
    assert headings({"document.profile": "appendix", "document.omit": ["summary"]})[1].count("planning-curve") == 1
    text = words(derived("carrier", {"document.omit": list(get_args(Block))}))
    assert "Controlled by" in text and "DISTRIBUTION STATEMENT" in text.upper() and "Summary" not in text
    with pytest.raises(InputError, match="did you mean feasibility"):
        derived(changes={"document.omit": ["feasability"]})
