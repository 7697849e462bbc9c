import shutil
from pathlib import Path

import pytest
from ruamel.yaml import YAML

from tests.support import EXAMPLES, PLANS, ROOT, swapped, write

SMALL = EXAMPLES["avionics"].read_text("utf-8")


@pytest.fixture
def hook(run):
    [entry] = YAML().load(ROOT / ".pre-commit-hooks.yaml")
    assert entry["always_run"] and "files" not in entry and entry["types"] == []
    return lambda *changed: run(*entry["entry"].split()[1:], *changed)


def test_the_pre_commit_hook_passes_over_other_yaml(hook):
    changed = [write("other.yaml", "jobs: {}"), write("plan.yaml", SMALL)]
    assert (hook(changed[0]).status, hook(*changed).status) == (0, 0)
    write("plan.yaml", SMALL + "oops: 1")
    assert (hook(changed[0]).status, hook(*changed).status) == (0, 1)


def test_the_pre_commit_hook_checks_the_plans_that_read_a_changed_file(repository, hook):
    shutil.copytree(PLANS / "mid-test", "program")
    write("shared/story.md", "A generator set.")
    write("shared/prose.yaml", "document: {narrative: {system: {file: story.md}}}")
    write("program/generator.yaml", "extends: ../shared/prose.yaml\n" + EXAMPLES["generator"].read_text("utf-8"))
    write("other.yaml", SMALL)
    for changed in ("program/failures.csv", "shared/story.md", "shared/prose.yaml"):
        ran = hook(changed)
        assert (ran.status, "program/generator.yaml" in ran.out, "other.yaml" in ran.out) == (0, True, False)
    assert hook().out == ""
    Path("shared/story.md").unlink()
    assert hook().status == 1


@pytest.mark.parametrize("line", ["extend: schedule.yaml", "extends schedule.yaml", "Extnds: schedule.yaml", ""])
def test_a_variant_that_has_lost_its_base_is_reported(run, hook, line):
    shutil.copytree(PLANS / "program", ".", dirs_exist_ok=True)
    write("system-abort.yaml", swapped(Path("system-abort.yaml").read_text("utf-8"), "extends: schedule.yaml", line))
    for ran in (hook("system-abort.yaml"), run("check", ".")):
        assert (ran.status, "system-abort.yaml: not valid" in ran.out) == (1, True)


def test_a_plan_that_git_ignores_does_not_stop_a_commit(repository, hook):
    write("drafts/plan.yaml", SMALL + "actuals: {file: lost.csv}")
    assert hook().status == 1
    write(".gitignore", "drafts/")
    assert hook().status == 0


def test_a_link_to_a_missing_plan_is_reported(run):
    write("a.yaml", SMALL)
    Path("b.yaml").symlink_to("lost.yaml")
    assert run("check", ".").status == 1


@pytest.mark.parametrize("name", ["-notes.txt", "--help", "-o"])
def test_a_file_whose_name_begins_with_a_hyphen_is_no_option(hook, name):
    write(name, "Minutes")
    write("-plan.yaml", SMALL + "oops: 1")
    assert (hook(name).status, hook(name).out) == (0, "")
    assert "-plan.yaml: not valid" in hook(name, "-plan.yaml").out
