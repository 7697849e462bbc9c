"""Expected findings follow the DoD CUI Program's page on the designation indicator block."""

import json

import pytest

from relgrowth_compile import compile_plan, parse_plan
from relgrowth_compile.compiler.check import temp_gaps
from relgrowth_compile.derive.findings import marking_findings
from relgrowth_compile.derive.solved_plan import solve
from tests.support import VEHICLE, derived, errors_of

BLOCK = {"controlled_by": "Agency", "category": "PRVCY", "poc": "office@example.org"}
FULL = "Distribution Statement D. Distribution authorized to the Department of Defense and its contractors only."


def text_of(banner="CUI", statement=None, block=None):
    markings = {"banner": banner, "distribution_statement": statement, "cui": block is not None and BLOCK | block}
    return VEHICLE + f"document: {json.dumps({'markings': {key: value for key, value in markings.items() if value}})}"


def solved(**markings):
    return solve(parse_plan(text_of(**markings)))


@pytest.mark.parametrize(
    ("markings", "codes"),
    [
        ({"block": {}}, []),
        ({"block": {"dissemination_control": "FEDCON"}}, []),
        ({"block": {"distribution": "D"}, "statement": FULL}, []),
        ({"block": {"distribution": "D"}, "statement": "A reader must ask the controlling office."}, []),
        ({"block": {"dissemination_control": "FEDCON"}, "statement": FULL}, ["statement-and-control"]),
        ({"block": {"dissemination_control": "FEDCON", "distribution": "D"}}, ["statement-and-control"]),
        ({"block": {"distribution": "D"}}, ["statement-missing"]),
        ({"block": {"distribution": "D"}, "statement": "DISTRIBUTION STATEMENT D"}, ["statement-missing"]),
        ({"block": {"distribution": "C"}, "statement": FULL}, ["statement-letter-differs"]),
        ({"block": {}, "statement": FULL}, ["statement-letter-differs"]),
        ({"block": {}, "statement": "DISTRIBUTION A: Approved for public release."}, ["cui-public-release"]),
        ({}, ["cui-block-missing"]),
        ({"banner": "CUI//SP-CTI"}, ["cui-block-missing"]),
        ({"banner": "Controlled Unclassified Information"}, ["cui-block-missing"]),
        ({"banner": "CIRCUIT DATA, NOT CUI"}, []),
        ({"banner": "UNCLASSIFIED", "statement": "Distribution Statement A. Approved for public release."}, []),
    ],
)
def test_markings_are_checked(markings, codes):
    assert [finding.code for finding in marking_findings(solved(**markings))] == codes


def test_a_marking_warning_reaches_the_derived_plan():
    findings = compile_plan(parse_plan(text_of())).findings
    assert ("cui-block-missing", "warning") in [(finding.code, finding.severity) for finding in findings]


def test_a_block_refuses_public_release_and_needs_a_banner():
    assert [error.code for error in errors_of(text_of(block={"distribution": "A"}))] == ["keyword"]
    assert [error.code for error in errors_of(text_of(banner=None, block={}))] == ["missing-key"]


@pytest.mark.parametrize(
    ("block", "paths"),
    [
        (None, ["distribution_statement"]),
        ({}, []),
        ({"dissemination_control": "FEDCON", "category": "CTI"}, []),
        ({"category": "CTI"}, ["distribution_statement"]),
        ({"poc": "Reliability desk"}, ["cui.poc"]),
        ({"poc": "The author, 703-555-0100"}, []),
    ],
)
def test_temp_gaps_in_the_markings(block, paths):
    found = [gap.path.partition("document.markings.")[2] for gap in temp_gaps(solved(block=block))]
    assert list(filter(None, found)) == paths


def test_temp_asks_for_the_source_the_mission_profile_and_the_baseline_conditions():
    asked = {gap.path.removeprefix("document.narrative.") for gap in temp_gaps(solved())}
    assert asked >= {"requirement_source", "mission_profile", "rebaseline"}


def test_the_carrier_has_no_warning_of_its_markings():
    assert [finding.code for finding in derived("carrier").findings if "markings" in finding.path] == []
