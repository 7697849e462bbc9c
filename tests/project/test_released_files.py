"""Plans and derived plans as each release stored them. Add a folder for each release, and never edit an old one."""

import json
import re
from pathlib import Path

import pytest

from relgrowth_compile import compile_plan, load_derived, load_plan, render
from relgrowth_compile.compiler.derived_plan import DERIVED_FORMAT
from relgrowth_compile.spec.discovery import plans_in
from relgrowth_compile.spec.versions import PLAN_FORMAT

RELEASED = Path(__file__).with_name("released")
PLANS = list(plans_in(RELEASED))
PARTS = ("plan", "goals", "demonstration", "phases", "models", "risks", "tracking", "costs", "subsystems")
_OUTLOOK = r"flag|tail_probability|false_alarms\..*|outlook\..*|conditions\.2\..*"
CORRECTED = {
    "1.0.0": re.compile(rf"{_OUTLOOK}|log\.projection\..*|log\.modes\.\d+\.remaining_intensity"),
    "1.1.0": re.compile(_OUTLOOK),
}
"""What each release got wrong under `tracking`: its outlook and flag, and in 1.0.0 a twice-credited correction."""
each_plan = pytest.mark.parametrize("path", PLANS, ids=lambda path: path.relative_to(RELEASED).as_posix())


def stored_beside(path):
    return path.with_suffix(".derived.json")


def stored_data(path):
    return json.loads(stored_beside(path).read_text("utf-8"))


def leaves(data, path=()):
    if isinstance(data, dict | list):
        children = data.items() if isinstance(data, dict) else enumerate(data)
        return {place: value for key, child in children for place, value in leaves(child, (*path, key)).items()}
    return {path: data}


def kept(stored, now):
    """Return what `now` holds at each place that `stored` has, and then what `stored` holds."""
    stored, now = leaves(stored), leaves(now)
    return {place: now.get(place, "lost") for place in stored}, stored


def test_the_current_formats_are_stored():
    versions = {(data["plan"]["spec_version"], data["derived_version"]) for data in map(stored_data, PLANS)}
    assert (PLAN_FORMAT.current, DERIVED_FORMAT.current) in versions


@each_plan
def test_a_stored_plan_means_what_it_did(path):
    stored, now = stored_data(path), json.loads(compile_plan(load_plan(path)).to_json())
    corrected = CORRECTED.get(path.relative_to(RELEASED).parts[0])
    for part in filter(stored.__contains__, (*PARTS, "forecast", "outlook")):
        ours, theirs = kept(stored[part], now[part])
        if corrected and part == "tracking":
            theirs = {place: v for place, v in theirs.items() if not corrected.fullmatch(".".join(map(str, place)))}
        ours = {place: ours[place] for place in theirs}
        assert ours == {place: pytest.approx(v, rel=1e-6) if isinstance(v, float) else v for place, v in theirs.items()}
    assert now["input_hash"] == stored["input_hash"]


@each_plan
def test_a_stored_derived_plan_opens_whole_and_renders(path):
    derived = load_derived(stored_beside(path))
    ours, theirs = kept(stored_data(path), json.loads(derived.to_json()))
    assert ours == theirs
    if not derived.tracking:  # The studies are made from the plan, and not from what is stored.
        document = derived.plan.document.model_copy(update={"omit": ("odds", "trade", "remedies")})
        derived = derived.model_copy(update={"plan": derived.plan.model_copy(update={"document": document})})
    assert derived.input_hash in render(derived, "html").decode()
