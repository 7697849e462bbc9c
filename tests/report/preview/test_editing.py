"""The editor's answers, and when it writes its file."""

import os
import shutil
from pathlib import Path

import pytest
from lxml import html

from relgrowth_compile import advise, compile_plan, load_plan
from relgrowth_compile.report.pages.page import text_of
from relgrowth_compile.report.preview.draft import LiveDraft
from relgrowth_compile.spec.diagnostics import SetupError
from tests.support import EXAMPLES, PLANS, VEHICLE, swapped, write

PLAN = VEHICLE + "document: {profile: appendix}\n"
LONGER = {"phases[DT-1].length": "1,500"}
BEGUN = {
    "requirement.mtbf": "100",
    "demonstration.length": "1600",
    "phases[ 1].length": "900",
    "phases[ 1].cap": "true",
}


def opened(text=PLAN, name="plan.yaml"):
    """Return an editor, and the version that its page has."""
    draft = LiveDraft(Path(name) if text is None else write(name, text), editing=True)
    return draft, html.fromstring(draft.html()).xpath("//script/@data-version")[0]


def files():
    return {path.name: path.read_text("utf-8") for path in Path().iterdir()}


def test_a_new_plan_is_drawn_with_examples_that_it_names_and_does_not_save():
    draft, version = opened(None)
    assert "results" not in draft.what_if({})
    errors = draft.what_if({path: text for path, text in BEGUN.items() if "cap" not in path})["errors"]
    assert errors["phases[ 1].cap"].endswith("Select “CAP” or “Fix during test” in a phase.")
    answer = draft.what_if(BEGUN)
    assert "MR 100" in text_of(html.fromstring(answer["results"]))
    assert "use examples: Confidence 80%; Desired probability of acceptance 80%;" in answer["remark"]
    assert {"program.name", "growth.fix_effectiveness", "phases[ 1].name"} < set(answer["needed"])
    assert (draft.save(BEGUN, version)["invalid"], files()) == (True, {})
    with pytest.raises(SetupError, match="save a valid plan first"):
        draft.download("pdf")


def test_a_mission_reliability_without_its_time_is_not_taken_for_one_trial():
    typed = {"requirement": "mission", "requirement.reliability": "0.9", "requirement.unit": ""}
    assert opened()[0].what_if(typed)["needed"] == ["requirement.mission_time"]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"phases[DT-1].name": "DT-2"}, "Two phases are named 'DT-2'. Give each its own name."),
        ({"phases[DT-1].length": ""}, "DT-1: Length is needed."),
        ({"phases[DT-1].length": "my_cell"}, "'my_cell' is not a number."),
        ({"phases[DT-1].length": "12 weeks"}, "Convert it to hours, or change “Unit”."),
        ({"growth.initial_mtbf": "10"}, "to publish the shortfall, select “Allow shortfall”."),
        (
            {"phases": "DT-1\n 1", "phases[ 1].name": "LUT", "phases[ 1].length": "9", "phases[ 1].lag": "5"},
            "LUT has a lag, but no corrective actions to delay. Select “CAP” or “Fix during test”, or delete the lag.",
        ),
    ],
)
def test_an_invalid_plan_is_explained_at_its_field_in_the_forms_words_and_is_not_saved(typed, message):
    draft, version = opened()
    answer = draft.what_if(typed)
    assert message in answer["errors"][list(typed)[-1]]
    assert ("growth.allow_shortfall" in answer["rare"]) == ("shortfall" not in message)
    assert (draft.save(typed, version)["invalid"], files()) == (True, {"plan.yaml": PLAN})


def test_a_file_with_a_wrong_value_can_be_corrected_and_one_with_an_unknown_key_says_where():
    draft, version = opened(swapped(PLAN, "length: 1280", "length: long"))
    assert list(draft.what_if({})["errors"]) == ["phases[DT-1].length"]
    assert "refused" not in draft.save({"phases[DT-1].length": "1280"}, version)
    assert files() == {"plan.yaml": PLAN}
    assert "Correct this in plan.yaml with a text editor." in opened(PLAN + "color: red\n")[0].what_if({})["errors"][""]


@pytest.mark.parametrize("name", ["plan.yaml", "base.yaml"])
def test_a_file_that_changed_on_disk_is_not_overwritten_even_with_the_same_size_and_time(name):
    write("base.yaml", PLAN)
    draft, version = opened("extends: base.yaml  # fictional\n")
    state = Path(name).stat()
    write(name, swapped(files()[name], "fictional", "FICTIONAL"))
    os.utime(name, ns=(state.st_atime_ns, state.st_mtime_ns))
    before = files()
    assert "has changed on disk. Your entries are kept." in draft.save(LONGER, version)["refused"]
    assert files() == before


def test_a_write_that_fails_or_a_read_only_file_leaves_the_folder_as_it_was(monkeypatch):
    def locked(*_):
        raise PermissionError(13, "Access is denied")

    draft, version = opened()
    monkeypatch.setattr(Path, "replace", locked)
    assert "access is denied. Close any program that has it open" in draft.save(LONGER, version)["refused"]
    Path("plan.yaml").chmod(0o444)
    assert "it is read-only" in draft.save(LONGER, version)["refused"]
    assert files() == {"plan.yaml": PLAN}


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes, and links need a privilege")
def test_a_save_keeps_a_link_and_the_files_mode():
    write("real.yaml", PLAN).chmod(0o640)
    Path("plan.yaml").symlink_to("real.yaml")
    draft, version = opened(None)
    draft.save(LONGER, version)
    assert files() == dict.fromkeys(["plan.yaml", "real.yaml"], swapped(PLAN, "1280", "1500"))
    assert (Path("plan.yaml").is_symlink(), Path("real.yaml").stat().st_mode & 0o777) == (True, 0o640)


@pytest.mark.parametrize("name", ["truck", "system-abort"])
def test_each_option_that_is_applied_and_saved_gives_the_figures_that_advise_gave(name):
    shutil.copytree(PLANS, ".", dirs_exist_ok=True)
    path = EXAMPLES[name].relative_to(PLANS)
    draft, options = LiveDraft(path, editing=True), advise(load_plan(path)).remedies
    draft.edition()
    assert options
    for option, typed in zip(options, draft.options({})["entries"], strict=True):
        path.with_name("applied.yaml").write_bytes(draft._panel.content(dict(typed))[0])
        goals = compile_plan(load_plan(path.with_name("applied.yaml"))).goals
        assert (goals.initial, goals.final) == pytest.approx((option.after.initial, option.after.final))
