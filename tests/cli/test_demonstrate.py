import json
import math
from pathlib import Path

import pytest
from lxml import etree
from scipy import stats

from relgrowth_compile.derive.demonstrate import demonstrate
from tests.support import HOSTILE

USUAL = ("demonstrate", "--mtbf", "500", "--true-mtbf", "1,000 hours")
CREDIT = "--credit-time 976 --credit-failures 4 --degradation 10%"


def test_the_shortest_test_leads_the_text_and_the_json(run):
    text = run(*USUAL).out
    assert text.startswith("The shortest test that meets both risks is 4,538 hours, with 6 failures allowed.\n")
    assert [line.split()[0] for line in text.splitlines() if line.endswith("meets both risks")] == list("6789")
    found = json.loads(run(*USUAL, "--confidence", "90%", "--acceptance", "0.9", "--format", "json").out)
    length = 250 * stats.chi2.ppf(0.9, 2 * 15)
    expected = [length, 14, 0.1, stats.poisson.sf(14, length / 1000)]
    assert [found[key] for key in ("length", "max_failures", "consumer_risk", "producer_risk")] == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    ("flags", "conclusion"),
    [
        ("--length 3000", "3 failures allowed, meets the consumer’s risk but not the producer’s. The shortest that"),
        ("--length 4538", "A test of 4,538 hours, with 6 failures allowed, meets both risks. Requirement"),
        ("--length 3000 --max-failures 5", "meets the producer’s risk but not the consumer’s"),
        ("--length 1000 --max-failures 1", "meets neither risk"),
        ("--max-failures 0", "A test of 804.8 hours, with no failures allowed"),
    ],
)
def test_a_given_test_is_judged(run, flags, conclusion):
    assert conclusion in " ".join(run(*USUAL, *flags.split()).out.split())


def test_a_mission_is_sized_in_test_time_from_either_true_value(run):
    by_mtbf = demonstrate(reliability=0.9, mission_time=24, true_mtbf=-24 / math.log(0.95))
    assert (by_mtbf.max_failures, by_mtbf.true_reliability) == (5, pytest.approx(0.95))
    text = run("demonstrate", "--reliability", "90%", "--true-reliability", ".95", "--mission-time", "24").out
    assert "1,801 hours" in text and "227.8 hours  a reliability of 0.9 over 24 hours" in text


def test_the_figure_names_both_risks_and_keeps_a_unit_as_text(run):
    ran = run("demonstrate", "--mtbf", "500", "--true-mtbf", "1000", "--unit", HOSTILE[:20], "--out", "oc.svg")
    lettering = " ".join(etree.parse("oc.svg").getroot().itertext())
    assert ran.status == 0
    assert all(text in lettering for text in ("Consumer’s risk 20.0%", "Producer’s risk 17.4%", HOSTILE[:18]))
    run("demonstrate", "--reliability", "0.9", "--max-failures", "0", "--out", "oc.PNG")
    assert Path("oc.PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("", 2, "there is no requirement"),
        ("--mtbf 500", 2, "nothing determines the length"),
        ("--mtbf 500 --true-mtbf 500", 1, "is not above the requirement"),
        ("--mtbf 500 --true-mtbf 400 --confidence 30% --acceptance 20%", 1, "is not above the requirement"),
        ("--mtbf 500 --true-mtbf 500.01", 1, "too close to"),
        ("--mtbf 500 --length 100", 1, "the shortest test that can is 805 hours"),
        ("--mtbf 1 --length 1e9", 1, "would expect over"),
        ("--mtbf 500 --length 900 --confidence 80", 2, "write 80% or 0.8"),
        ("--mtbf nan --length 900", 2, "--mtbf: error[number]"),
        ("--mtbf 500mi --length 900", 2, "name the unit with --unit"),
        ("--mtbf 500 --reliability .9 --length 900", 2, "give only one"),
        ("--mtbf 500 --mission-time 24 --length 900", 2, "--mission-time: error[conflict]"),
        ("--mtbf 500 --max-failures 1.5", 2, "is not a count of failures"),
        ("--reliability .9 --true-mtbf 50", 2, "add --mission-time"),
        ("--reliability .9 --unit hours --length 900", 2, "'hours' are not trials"),
        ("--reliability .9 --length 20.5", 2, "write 21"),
        ("--reliability .9 --length 5 --max-failures 5", 1, "no system could fail"),
        ("--mtbf 500 --failures 3", 2, "the failures have no length"),
        ("--reliability .9 --length 5 --failures 6", 2, "more than one for each trial"),
        (f"--reliability .9 --length 50 {CREDIT}", 2, "not a one-shot system"),
        ("--mtbf 148 --length 900 --credit-time 976 --credit-failures 4", 2, "--degradation: error[missing-key]"),
        ("--mtbf 148 --length 900 --degradation 10%", 2, "applies only to credit"),
        (f"--mtbf 148 --length 900 {CREDIT} --degradation-sd 30%", 2, "give --degradation-sd under 30%"),
        (f"--mtbf 148 --length 900 {CREDIT} --degradation 90%", 2, "no Beta distribution"),
        (f"--mtbf 148 --length 900 {CREDIT} --degradation 0 --degradation-sd 1%", 2, "no Beta distribution"),
        (f"--mtbf 148 --true-mtbf 148 {CREDIT}", 1, "is not above the requirement"),
        (f"--mtbf 148 --true-mtbf 120 --length 1500 {CREDIT}", 1, "is not above the requirement"),
        ("--mtbf 500 --true-mtbf 1000 --sequential --length 20000 --failures 8", 1, "does not show how it ended"),
        (f"--mtbf 148 --true-mtbf 149 {CREDIT}", 1, "would allow over 10,000 failures"),
        (f"--mtbf 148 --length 1e7 {CREDIT}", 1, "would allow over 10,000 failures"),
        (f"--mtbf 100 --true-mtbf 221 {CREDIT}", 1, "no length of test is determined"),
        (f"--mtbf 148 --length 10 {CREDIT}", 1, "even with no failures"),
        (f"--mtbf 148 --true-mtbf 221 --sequential {CREDIT}", 2, "takes no credit"),
        ("--reliability .9 --true-reliability .97 --sequential", 2, "not a one-shot system"),
        ("--mtbf 500 --sequential", 2, "--true-mtbf: error[missing-key]"),
        ("--mtbf 500 --true-mtbf 400 --sequential --length 900 --failures 1", 1, "is not above the requirement"),
        ("--mtbf 500 --true-mtbf 505 --sequential", 1, "would allow over 10,000 failures"),
        ("--mtbf 500 --true-mtbf 900 --sequential --length 900", 2, "has no fixed length"),
        ("--mtbf 500 --true-mtbf 900 --sequential --max-failures 3", 2, "its own limit"),
        ("--mtbf 500 --true-mtbf 900 --sequential --confidence 50% --acceptance 50%", 1, "add up to 100%"),
        ("--mtbf 500 --length 900 --out oc.pdf", 2, "must end in .svg or .png"),
    ],
)
def test_a_request_that_cannot_be_met_says_why(run, flags, status, message):
    ran = run("demonstrate", *flags.split())
    assert (ran.status, ran.out) == (status, "")
    assert message in ran.err


def said(run, flags):
    ran = run("demonstrate", *flags.split())
    assert ran.status == 0, ran.err
    return " ".join(ran.out.split()), ran.err


@pytest.mark.parametrize(
    ("flags", "lead"),
    [
        (
            "--length 1500 --failures 7",
            "The test failed, with 7 failures in 1,500 hours: the 80% lower bound on MTBF is 146.6",
        ),
        (
            "--length 100 --failures 0",
            "The test failed, with no failures in 100 hours, which is too short a test to pass",
        ),
        (f"--length 1500 --failures 7 {CREDIT}", "With the credit, the test passed, with 7 failures in 1,500 hours"),
        (f"--length 1500 {CREDIT}", "With the credit, a test of 1,500 hours, with 8 failures allowed, meets the 80%"),
        (
            f"--length 1500 --max-failures 9 {CREDIT}",
            "With the credit, a test of 1,500 hours, with 9 failures allowed, does not",
        ),
        ("--true-mtbf 221 --sequential --length 900 --failures 0", "Accept, with no failures in 900 hours"),
        ("--true-mtbf 221 --sequential --length 900 --failures 5", "Continue, with 5 failures in 900 hours"),
        ("--true-mtbf 221 --sequential --length 900 --failures 15", "Reject, with 15 failures in 900 hours"),
    ],
)
def test_the_verdict_leads(run, flags, lead):
    assert said(run, f"--mtbf 148 {flags}")[0].startswith(lead)


def test_credit_is_shown_with_the_classical_test_and_its_price(run):
    text, warned = said(run, f"--mtbf 148 --true-mtbf 221 --length 1500 --failures 7 {CREDIT}")
    saved = 74 * stats.chi2.ppf(0.8, 18) - 1500
    expected = ["With no credit, it failed", "Classical, same length 6 1,500", "Risk with no test 29.6%"]
    expected += [f"saves {math.ceil(saved)} hours, against", "Its price is a consumer’s risk of 31.8%"]
    assert ([words for words in expected if words not in text], warned) == ([], "")
    assert "The credit adds" in said(run, "--mtbf 148 --true-mtbf 221 " + CREDIT.replace("4", "12"))[0]


def test_credit_that_conflicts_or_dominates_is_warned_of_in_json_too(run):
    text, warned = said(run, f"--mtbf 148 --length 1500 --failures 20 {CREDIT} --format json")
    assert json.loads(text)["credit"]["conflict"] == "more" and "warning[credit-conflict]" in warned
    assert "warning[credit-dominates]" in said(run, f"--mtbf 132 --true-mtbf 221 {CREDIT}")[1]


def test_a_pass_by_a_huge_credit_is_not_left_to_stand_alone(run):
    huge = "--mtbf 148 --length 1500 --credit-time 1e5 --credit-failures 100 --degradation 10%"
    assert "passes more often than not" in said(run, huge)[1]
    assert "rely on the verdict with no credit" in said(run, f"{huge} --failures 40")[0].partition("Requirement, MR")[0]


def test_the_sequential_chart_names_its_regions(run):
    said(run, "--mtbf 148 --true-mtbf 221 --sequential --length 900 --failures 5 -o chart.svg")
    lettering = " ".join(etree.parse("chart.svg").getroot().itertext())
    assert all(text in lettering for text in ("Accept", "Reject", "Continue", "5 failures in 900 hours"))
