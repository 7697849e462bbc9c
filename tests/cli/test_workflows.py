"""The workflows' own shell steps, against a real repository. Stand-ins record what would reach a host."""

import json
import os
import shutil
import subprocess
import sys
from importlib.resources import files
from pathlib import Path
from types import SimpleNamespace

import jsonschema
import pytest
from ruamel.yaml import YAML

from relgrowth_compile.report.rendering import PAGED, Publication
from tests.support import EXAMPLES, PLANS, commit, git, program, swapped, write

SMALL = EXAMPLES["avionics"].read_text("utf-8")
GITHUB, GITLAB = ".github/workflows/relgrowth.yml", ".gitlab-ci.yml"
SOURCE = "git+https://example.invalid/tool.git@v1"
MARKER = "<!-- relgrowth-diff -->\n"
RECORDER = """#!/bin/bash
echo "${0##*/} $*${GH_HOST:+ on $GH_HOST}" >> "$RUNNER_TEMP/calls"
last="${@: -1}"
case "$*" in
  *--jq*) jq -r "$last" "$RUNNER_TEMP/comments" ;;
  *per_page*) jq ".[(${last##*=} - 1) * 100:][:100]" "$RUNNER_TEMP/comments" ;;
  */user) echo '{"id": 42}' ;;
esac
"""
# Hands its arguments to the test's own process, which has the package loaded already.
FORWARDER = """#!/bin/bash
(IFS=$'\\t'; echo "$*") >&"$ASK"
read -r -u "$ANSWER" status
exit "$status"
"""


@pytest.fixture
def shell(run, tmp_path_factory, monkeypatch):
    """A function that runs shell text, and returns what it printed and what the stand-ins were asked."""
    program("jq")
    outside, write_format = tmp_path_factory.mktemp("runner"), Publication.write
    for name in ("sudo", "apt-get", "pip", "gh", "curl", "relgrowth"):
        write(outside / name, FORWARDER if name == "relgrowth" else RECORDER).chmod(0o755)
    # Typesetting has tests of its own. These show which documents are asked for, and where they go.
    monkeypatch.setattr(Publication, "printed", SimpleNamespace(notice=None))
    for warnings in ("font_warnings", "pdf_warnings"):
        monkeypatch.setattr(Publication, warnings, lambda *_: [])
    monkeypatch.setattr(
        Publication, "write", lambda self, kind, **how: b"page" if kind in PAGED else write_format(self, kind, **how)
    )

    def execute(text, comments=(), status=0, **settings):
        write(outside / "comments", json.dumps(comments))
        write(outside / "calls", "")
        (asked, ask), (answer, answered) = os.pipe(), os.pipe()
        settings |= {"PATH": f"{outside}{os.pathsep}{os.environ['PATH']}", "RUNNER_TEMP": outside}
        environment = {**os.environ, **settings, "ASK": str(ask), "ANSWER": str(answer)}
        with (outside / "calls").open("a") as log, open(asked) as requests, open(answered, "w", 1) as replies:  # noqa: PTH123
            process = subprocess.Popen(
                ["bash", "-e", "-c", text], env=environment, pass_fds=(ask, answer), stdout=log, stderr=log
            )
            os.close(ask)
            os.close(answer)
            for request in requests:
                ran = run(*request.rstrip("\n").split("\t"))
                print(ran.out, ran.err, file=log, flush=True)
                print(ran.status, file=replies)
        assert process.wait() == status, (outside / "calls").read_text()
        return (outside / "calls").read_text()

    execute.temporary = outside
    return execute


@pytest.fixture
def merged_change(repository):
    write("my plans/liaison é.yaml", SMALL)
    commit("First")
    git("switch", "-c", "change")
    write("my plans/liaison é.yaml", swapped(SMALL, "growth_rate: 0.28", "growth_rate: 0.25"))
    commit("Lower the growth rate")
    git("switch", "main")
    git("merge", "--no-ff", "change", "-m", "Merge")


@pytest.fixture
def github(run, shell):
    """The workflow's shell steps by name, and their environment."""
    run("init", "--ci", "github", "--source", SOURCE)
    workflow = YAML(typ="safe").load(Path(GITHUB))
    steps = {step["name"]: step["run"] for step in workflow["jobs"]["plans"]["steps"] if "run" in step}
    given = {"GITHUB_REPOSITORY": "o/r", "GITHUB_SERVER_URL": "https://example.invalid", "PULL_REQUEST": "3"}
    return steps, {
        **workflow["env"],
        "FAIL_ON": "",
        "LABELS": "",
        **given,
        "GITHUB_STEP_SUMMARY": shell.temporary / "summary",
    }


@pytest.fixture
def gitlab(run):
    run("init", "--ci", "gitlab", "--source", SOURCE)
    workflow = YAML(typ="safe").load(Path(GITLAB))
    given = {"CI_MERGE_REQUEST_PROJECT_ID": "1", "CI_MERGE_REQUEST_IID": "3", "CI_API_V4_URL": "API"}
    return workflow["reliability-growth-plans"], {
        **workflow["variables"],
        "FAIL_ON": "",
        **given,
        "RELGROWTH_TOKEN": "token",
    }


@pytest.mark.parametrize("host", ["github", "github-enterprise", "gitlab"])
def test_a_workflow_is_valid(run, host):
    assert run("init", "--ci", host).status == 0 and not Path("plan.yaml").exists()
    file, name = (GITLAB, "gitlab-ci") if host == "gitlab" else (GITHUB, "github-workflows")
    schema = json.loads((files("check_jsonschema.builtin_schemas") / f"vendor/{name}.json").read_bytes())
    jsonschema.Draft7Validator(schema).validate(YAML(typ="safe").load(Path(file)))


@pytest.mark.parametrize(("host", "upload"), [("github", "v7"), ("github-enterprise", "v3")])
def test_zizmor_finds_nothing_and_each_host_gets_the_upload_that_it_runs(run, host, upload):
    run("init", "--ci", host)
    zizmor = program(str(Path(sys.executable).with_name("zizmor")), "zizmor")
    audit = subprocess.run([zizmor, "--offline", "--pedantic", GITHUB], capture_output=True, text=True)
    assert audit.returncode == 0, audit.stdout
    [line] = [line for line in Path(GITHUB).read_text("utf-8").splitlines() if "upload-artifact" in line]
    assert f"# {upload}." in line


def test_the_github_steps(merged_change, shell, github):
    steps, settings = github
    assert not any("${{" in text for text in steps.values()) and "vars." not in Path(GITHUB).read_text("utf-8")
    calls = "".join(shell(text, **settings) for text in steps.values())
    assert f"pip install {SOURCE}" in calls and "--method POST repos/o/r/issues/3/comments" in calls
    assert "the goal is now missed" in (shell.temporary / "summary").read_text("utf-8")
    assert {path.name for path in shell.temporary.glob("documents/**/*.pdf")} == {"redline.pdf", "liaison é.pdf"}
    authors = {5: "reviewer", 7: "github-actions[bot]"}
    comments = [{"id": key, "user": {"login": login}, "body": f"{MARKER}Earlier"} for key, login in authors.items()]
    calls = shell(steps["Comment"], comments, **settings)
    assert "--method PATCH repos/o/r/issues/comments/7 " in calls and calls.endswith(" on example.invalid\n")
    assert "pip install" not in shell(steps["Install"], status=1, **{**settings, "DEFAULT_SOURCE": ""})
    assert "trips --fail-on worse" in shell(steps["Compare"], status=1, **{**settings, "FAIL_ON": "worse"})


def test_github_fetches_the_bases_log_and_never_leaves_a_stale_comment(repository, shell, github, monkeypatch):
    program("git-lfs")
    steps, settings = github
    git("lfs", "install", "--local")
    write(".gitattributes", "failures.csv filter=lfs\n")
    shutil.copytree(PLANS / "mid-test", "program")
    commit("First")
    write("program/failures.csv", Path("program/failures.csv").read_text("utf-8").rstrip().rpartition("\n")[0])
    commit("Withdraw a report")
    git("clone", "-c", "filter.lfs.process=git-lfs filter-process", Path.cwd().as_uri(), "runner")
    monkeypatch.chdir("runner")
    shell(steps["Compare"], status=2, **settings)
    assert (shell.temporary / "diff.md").read_text("utf-8").startswith(f"{MARKER}**Not compared.**")
    assert "::warning::" not in shell(steps["Fetch"], **settings)
    shell(steps["Compare"], **settings)
    assert "actuals.file" in (shell.temporary / "diff.md").read_text("utf-8")


def test_the_gitlab_steps(merged_change, shell, gitlab):
    job, settings = gitlab
    settings["CI_MERGE_REQUEST_DIFF_BASE_SHA"] = git("rev-parse", "HEAD^1").strip()
    calls = shell("\n".join([*job["before_script"], *job["script"]]), **settings)
    assert f"pip install {SOURCE}" in calls and "POST --data-urlencode body@build/diff.md API/projects/1" in calls
    assert "the goal is now missed" in Path("build/diff.md").read_text("utf-8") and Path("build/redline.pdf").exists()
    others = [{"id": 1000 + index, "author": {"id": 5}, "body": f"{MARKER}Quoted"} for index in range(150)]
    notes = [*others, {"id": 7, "author": {"id": 42}, "body": f"{MARKER}Earlier"}]
    assert shell(job["script"][1], notes, **settings).endswith("merge_requests/3/notes/7\n")
    said = shell(job["script"][1], **{**settings, "RELGROWTH_TOKEN": ""})
    assert "protected variable" in said and "curl" not in said


def test_a_merged_results_pipeline_does_not_blame_a_request_for_its_targets_changes(merged_change, shell, gitlab):
    job, settings = gitlab
    shas = dict(zip(("DIFF_BASE", "TARGET_BRANCH"), git("rev-parse", "HEAD^1", "HEAD").split(), strict=True))
    settings |= {"FAIL_ON": "worse", **{f"CI_MERGE_REQUEST_{key}_SHA": sha for key, sha in shas.items()}}
    write("README.md", "Only this changes.")
    script = "\n".join(job["script"])
    assert "1 plan unchanged" in shell(script, **settings)
    shell(script, status=1, **{**settings, "CI_MERGE_REQUEST_TARGET_BRANCH_SHA": ""})


def test_check_prints_every_diagnostic_in_full_where_github_takes_none_for_a_command(run):
    write("plan.yaml", SMALL + "".join(f'key{index}: "##[error]x"\n' for index in range(12)))
    annotations, _, rest = run("check", "plan.yaml", "--format", "github").out.partition("::stop-commands::")
    token, _, rest = rest.partition("\n")
    plain, resumed, _ = rest.partition(f"::{token}::\n")
    assert resumed and annotations.count("::error ") == plain.count("error[unknown-key]") == plain.count("##[") == 12


def test_a_label_accepts_a_reason_on_the_record(merged_change, shell, github, gitlab):
    """The lower growth rate has these reasons. A label is the user's text, so it must not reach the shell."""
    (steps, on_github), (job, on_gitlab) = github, gitlab
    assert all("FAIL_ON: review" in Path(name).read_text("utf-8") for name in (GITHUB, GITLAB))
    reasons = ("forecast-falls", "outlook-falls", "goal-missed", "planned-falls", "rating-rises")
    labels = ",".join(
        ["needs review", "relgrowth-allow:$(touch x) *", *(f"relgrowth-allow:{code}" for code in reasons)]
    )
    on_gitlab["CI_MERGE_REQUEST_DIFF_BASE_SHA"] = git("rev-parse", "HEAD^1").strip()
    for script, settings, name, comment in (
        (steps["Compare"], on_github, "LABELS", shell.temporary / "diff.md"),
        ("\n".join(job["script"]), on_gitlab, "CI_MERGE_REQUEST_LABELS", Path("build/diff.md")),
    ):
        shell(script, status=1, **{**settings, "FAIL_ON": "review", name: "relgrowth-allow:goal-missed"})
        shell(script, **{**settings, "FAIL_ON": "review", name: labels})
        assert "allowed: forecast-falls, outlook-falls, goal-missed" in comment.read_text("utf-8")
    assert not Path("x").exists()


def test_a_private_sources_token_goes_to_its_own_host_alone(shell, github):
    steps, settings = github
    ask = "for host in example.invalid other.invalid; do printf 'protocol=https\\nhost=%s\\n' $host | "
    ask += "git credential fill | grep ^password | sed s/^/$host:/ || true; done"
    settings |= {"GIT_TERMINAL_PROMPT": "0", "GIT_ASKPASS": "", "GIT_CONFIG_NOSYSTEM": "1"}
    given = shell(steps["Install"] + ask, **settings, SOURCE_TOKEN="s3cret")
    assert "example.invalid:password=s3cret" in given and given.count("s3cret") == 1
    assert "password=" not in shell(steps["Install"] + ask, **settings, SOURCE_TOKEN="")


@pytest.mark.parametrize(
    ("host", "file", "settings"), [("github", GITHUB, "env"), ("gitlab", GITLAB, "variables")], ids=["github", "gitlab"]
)
def test_a_source_with_backslashes_is_written_for_the_runner(run, host, file, settings):
    refused = run("init", "--ci", host, "--source", r"C:\Downloads\tool.whl")
    assert (refused.status, Path(file).exists()) == (2, False) and "a runner cannot reach" in refused.err
    assert run("init", "--ci", host, "--source", r".\tools\tool.whl").status == 0
    assert YAML(typ="safe").load(Path(file))[settings]["DEFAULT_SOURCE"] == "./tools/tool.whl"
