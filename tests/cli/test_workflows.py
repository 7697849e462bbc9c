"""The workflows' own shell steps, against a real repository. Stand-ins record what would reach a host."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from ruamel.yaml import YAML

from tests.support import EXAMPLES, ROOT, commit, git, program, swapped, write

SMALL = EXAMPLES["avionics"].read_text("utf-8")
FILES = {"github": ".github/workflows/relgrowth.yml", "gitlab": ".gitlab-ci.yml"}
SOURCE = "git+https://example.invalid/tool.git@v1"
RECORDER = """#!/bin/bash
echo "$(basename "$0") $*" >> "$CALLS"
case "$*" in
  *--jq*) jq -r "${@: -1}" "$COMMENTS" ;;
  *per_page*) cat "$COMMENTS" ;;
esac
"""
COMMENTS = [
    {"id": 5, "user": {"login": "reviewer"}, "body": "Why?"},
    {"id": 7, "user": {"login": "github-actions[bot]"}, "body": "<!-- relgrowth-diff -->\nEarlier"},
]


@pytest.fixture
def host(repository, run, tmp_path_factory):
    """A merged change to a plan. Returns a function that runs shell text, and gives what the stand-ins were asked."""
    outside = tmp_path_factory.mktemp("runner")
    for name in ("sudo", "apt-get", "pip", "gh", "curl"):
        write(outside / name, RECORDER).chmod(0o755)
    for kind in FILES:
        run("init", "--ci", kind, "--source", SOURCE)
    write("my plans/liaison é.yaml", SMALL)
    commit("First")
    git("switch", "-c", "change")
    write("my plans/liaison é.yaml", swapped(SMALL, "growth_rate: 0.28", "growth_rate: 0.25"))
    commit("Slow down")
    git("switch", "main")
    git("merge", "--no-ff", "change", "-m", "Merge")

    def shell(text, comments=(), status=0, **settings):
        write(outside / "comments.json", json.dumps(comments))
        path = os.pathsep.join([str(outside), str(Path(sys.executable).parent), os.environ["PATH"]])
        files = {"CALLS": write(outside / "calls", ""), "COMMENTS": outside / "comments.json", "RUNNER_TEMP": outside}
        environment = {**os.environ, "PATH": path, **files, **settings}
        ran = subprocess.run(["bash", "-e", "-c", text], env=environment, capture_output=True, text=True)
        assert ran.returncode == status, ran.stdout + ran.stderr
        return (outside / "calls").read_text()

    shell.temporary = outside
    return shell


@pytest.mark.parametrize(("kind", "schema"), [("github", "github-workflows"), ("gitlab", "gitlab-ci")])
def test_a_workflow_is_valid(run, kind, schema):
    assert run("init", "--ci", kind).status == 0 and not Path("plan.yaml").exists()
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", f"vendor.{schema}", FILES[kind]]
    assert subprocess.run(command).returncode == 0


def test_the_github_steps(host):
    program("jq")
    workflow = YAML().load(Path(FILES["github"]))
    steps = {step["name"]: step["run"] for step in workflow["jobs"]["plans"]["steps"] if "run" in step}
    assert not any("${{" in text for text in steps.values())
    settings = {**workflow["env"], "RELGROWTH_SOURCE": "", "GITHUB_REPOSITORY": "o/r", "PULL_REQUEST": "3"}
    settings["GITHUB_STEP_SUMMARY"] = host.temporary / "summary"
    calls = "".join(host(text, **settings) for text in steps.values())
    assert f"pip install {SOURCE}" in calls and "--method POST repos/o/r/issues/3/comments" in calls
    assert "the goal is now missed" in (host.temporary / "summary").read_text("utf-8")
    assert {path.name for path in host.temporary.glob("documents/**/*.pdf")} == {"redline.pdf", "liaison é.pdf"}
    assert "--method PATCH repos/o/r/issues/comments/7 " in host(steps["Comment"], COMMENTS, **settings)
    assert host(steps["Install"], status=1, **{**settings, "DEFAULT_SOURCE": ""}) == ""


def test_the_gitlab_steps(host):
    workflow = YAML().load(Path(FILES["gitlab"]))
    job = workflow["reliability-growth-plans"]
    request = {"DIFF_BASE_SHA": git("rev-parse", "HEAD^1").strip(), "PROJECT_ID": "1", "IID": "3"}
    settings = {**workflow["variables"], **{f"CI_MERGE_REQUEST_{key}": value for key, value in request.items()}}
    settings |= {"CI_API_V4_URL": "API", "RELGROWTH_TOKEN": "token"}
    calls = host("\n".join([*job["before_script"], *job["script"]]), **settings)
    assert f"pip install {SOURCE}" in calls and "POST --data-urlencode body@build/diff.md API/projects/1" in calls
    assert "the goal is now missed" in Path("build/diff.md").read_text("utf-8") and Path("build/redline.pdf").exists()
    assert host(job["script"][1], COMMENTS, **settings).endswith("merge_requests/3/notes/7\n")
    assert host(job["script"][1], **{**settings, "RELGROWTH_TOKEN": ""}) == ""


def test_the_pre_commit_hook_passes_over_other_yaml(run):
    [hook] = YAML().load(ROOT / ".pre-commit-hooks.yaml")
    command, files = hook["entry"].split()[1:], [write("other.yaml", "jobs: {}"), write("plan.yaml", SMALL)]
    assert (run(*command, files[0]).status, run(*command, *files).status) == (0, 0)
    write("plan.yaml", SMALL + "oops: 1")
    assert run(*command, *files).status == 1
