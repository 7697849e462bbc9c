"""`--fail-on worse` exits 0 only where it has compared every plan."""

import json
import ntpath
import posixpath
import shutil
import subprocess
from pathlib import Path

import pytest

from relgrowth_compile import compile_plan, load_plan
from relgrowth_compile.review.history import history_of
from relgrowth_compile.review.sides import is_under, shortest_name, split_revision
from tests.support import EXAMPLES, PLANS, commit, git, program, swapped, write

pytestmark = pytest.mark.usefixtures("repository")
PLAN = EXAMPLES["avionics"].read_text("utf-8")
WEAKER = swapped(PLAN, "growth_rate: 0.28", "growth_rate: 0.25")
LOGO = (PLANS / "appendix/logo.png").read_bytes()
LOCAL = ("-c", "protocol.file.allow=always")


@pytest.fixture
def gate(run):
    return lambda *paths, base="HEAD": run("diff", "--base", base, "--fail-on", "worse", *paths)


def compared_and_worse(ran):
    return ran.status == 1 and "the goal is now missed" in ran.out and "not compared" not in ran.err


def follow_advice(ran):
    assert ran.status == 2, ran
    command = ran.err.partition("run: ")[2].replace("git submodule", f"git {' '.join(LOCAL)} submodule")
    subprocess.run(command, shell=True, check=True, capture_output=True)


def use_lfs(pattern):
    program("git-lfs")
    git("lfs", "install", "--local")
    write(".gitattributes", f"{pattern} filter=lfs\n")


def add_submodule(folder, contents, source):
    for name, content in contents.items():
        write(source / name, content)
    for command in (("init", "-b", "main"), ("add", "-A"), ("commit", "-m", "First")):
        git(*command, cwd=source)
    git(*LOCAL, "submodule", "add", source.as_uri(), folder)


@pytest.mark.parametrize("kept", ["in LFS", "in a submodule", "in another case", "nowhere"])
def test_a_logo_never_stops_a_comparison(gate, kept, tmp_path_factory):
    if kept == "in LFS":
        use_lfs("*.png")
    if kept == "in a submodule":
        add_submodule("art", {"logo.png": LOGO}, tmp_path_factory.mktemp("art"))
    elif kept != "nowhere":
        write("art/Logo.png" if kept == "in another case" else "art/logo.png", LOGO)
    path = write("plan.yaml", PLAN + "document: {logo: art/logo.png}\n")
    commit("First")
    if kept in ("in another case", "nowhere"):
        write("art/logo.png", LOGO)
    assert gate().out.strip() == "1 plan unchanged."
    assert [(row.subject, row.compiles) for row in history_of(path, compile_plan(load_plan(path))).rows] == [
        ("First", True)
    ]
    write("plan.yaml", WEAKER + "document: {logo: art/logo.png}\n")
    assert compared_and_worse(gate())


def test_a_log_in_lfs_is_read_or_its_fetch_is_given(run, gate, monkeypatch):
    use_lfs("failures.csv")
    shutil.copytree(PLANS / "mid-test", ".", dirs_exist_ok=True)
    commit("First")
    write("failures.csv", Path("failures.csv").read_text("utf-8").rstrip().rpartition("\n")[0])
    commit("Withdraw a report")
    assert gate().out.strip() == "1 plan unchanged."
    git("clone", Path.cwd().as_uri(), "clone")
    monkeypatch.chdir("clone")
    git("lfs", "install", "--local")
    assert "Git LFS pointer" in run("check", "generator.yaml").err
    follow_advice(gate())
    history = history_of(Path("generator.yaml"), compile_plan(load_plan("generator.yaml")))
    assert [row.fetched for row in history.rows] == [False, True] and "git lfs fetch" in history.warnings[0].mend
    assert run("diff", "HEAD~:generator.yaml", "generator.yaml").status == 2
    follow_advice(gate(base="HEAD~"))
    assert "actuals.file" in gate(base="HEAD~").out


def test_plans_in_a_submodule_are_compared_or_its_checkout_is_given(run, gate, tmp_path_factory, monkeypatch):
    source = tmp_path_factory.mktemp("plans")
    add_submodule("plans", {"plan.yaml": PLAN}, source)
    write("variant.yaml", "extends: plans/plan.yaml\nprogram: {name: Variant}\n")
    commit("First")
    write(source / "plan.yaml", WEAKER)
    git("commit", "-am", "Lower the growth rate", cwd=source)
    git("pull", cwd="plans")
    commit("Take the new plans")
    rows = history_of(Path("variant.yaml"), compile_plan(load_plan("variant.yaml"))).rows
    assert [row.subject for row in rows] == ["First", "Take the new plans"]
    git("clone", Path.cwd().as_uri(), "clone")
    monkeypatch.chdir("clone")
    assert gate("variant.yaml", base="HEAD~").status == 2
    assert "plans: warning[not-fetched]" in run("check", ".").err
    follow_advice(gate(base="HEAD~"))
    git("checkout", "HEAD~", cwd="plans")
    follow_advice(gate(base="HEAD~"))
    assert "2 are worse" in gate("plans", base="HEAD~").out
    assert "variant.yaml" in run("check", "--only-plans", "plans").out
    git("rm", "plans", "variant.yaml")
    assert "2 plans deleted" in gate().out


def test_a_log_stored_in_another_case_is_found_as_on_windows(gate):
    shutil.copytree(PLANS / "mid-test", ".", dirs_exist_ok=True)
    Path("failures.csv").rename("Failures.CSV")
    commit("First")
    assert "write Failures.CSV" in gate().err
    Path("Failures.CSV").rename("failures.csv")
    assert gate().out.strip() == "1 plan unchanged."


@pytest.mark.parametrize(
    "old",
    [PLAN + "oops: 1\n", PLAN + "actuals: {file: lost.csv}\n", PLAN + "#" * 600_000, b"\0GITCRYPT\0\x93\xff"],
    ids=["invalid", "missing log", "too large", "encrypted"],
)
def test_an_old_revision_that_is_not_valid_is_not_compared(run, gate, old):
    write("a.yaml", PLAN)
    write("plan.yaml", old)
    commit("First")
    write("a.yaml", PLAN + "document: {title: Other}\n")
    write("plan.yaml", WEAKER)
    ran = gate()
    assert (ran.status, "HEAD:plan.yaml" in ran.err) == (1, True)
    assert "not compared" in ran.out.strip().splitlines()[0].lower()
    assert "not compared" in gate("--format", "markdown").out.split("\n\n")[1].lower()


@pytest.mark.parametrize(
    "files",
    [
        {},
        {"plan.yaml": ""},
        {"plan.yaml": "notes: gone"},
        {"plan.txt": WEAKER},
        {"moved.yaml": WEAKER},
        {".old/plan.yaml": PLAN},
        {"moved.yaml": swapped(WEAKER, "  name: ", "  name: Renamed ").replace("\n", " \n")},
        {"plan.yaml": WEAKER + '# {"$schema": 1, derived_version: 1}\n'},
        {"plan.yaml": WEAKER, ".gitignore": "plan.yaml"},
        {"plan.yaml": "program: {name: Base}", "variant.yaml": "extends: plan.yaml\n" + WEAKER},
    ],
    ids=[
        "deleted",
        "emptied",
        "no plan",
        "suffix",
        "renamed",
        "hidden",
        "rewritten",
        "disguised",
        "ignored",
        "made a base",
    ],
)
def test_a_plan_cannot_slip_out_of_the_comparison(gate, files):
    write("plan.yaml", PLAN)
    write("other.yaml", swapped(PLAN, "  name: ", "  name: Other "))
    commit("First")
    git("rm", "plan.yaml")
    for name, content in files.items():
        write(name, content)
    assert gate().status == 1


def test_a_rewritten_plan_is_still_known_by_its_program(gate):
    write("plan.yaml", PLAN)
    commit("First")
    write("plan.json", json.dumps(load_plan(write("plan.yaml", WEAKER)).data()))
    Path("plan.yaml").unlink()
    assert compared_and_worse(gate())


def test_a_gate_with_no_plan_to_compare_does_not_pass(run, gate):
    write("docs/notes.md", "None here.")
    commit("First")
    assert (gate("docs").status, run("diff", "--base", "HEAD", "docs").status, gate(base="").status) == (2, 0, 2)


def test_a_partial_or_sparse_clone_is_told_what_to_run(gate, tmp_path, monkeypatch):
    git("config", "uploadpack.allowFilter", "true")
    for text in (PLAN, WEAKER):
        write("plans/plan.yaml", text)
        commit("Revise")
    git("clone", "--filter=blob:none", "--sparse", tmp_path.as_uri(), "clone")
    monkeypatch.chdir("clone")
    follow_advice(gate())
    git("remote", "set-url", "origin", (tmp_path / "unreachable").as_uri())
    offline = gate(base="HEAD~")
    git("remote", "set-url", "origin", tmp_path.as_uri())
    follow_advice(offline)
    git("remote", "set-url", "origin", (tmp_path / "unreachable").as_uri())
    assert compared_and_worse(gate(base="HEAD~"))


def test_three_dots_name_the_merge_base(gate):
    write("plan.yaml", WEAKER)
    commit("First")
    git("branch", "work")
    write("plan.yaml", PLAN)
    commit("Raise the growth rate")
    git("switch", "work")
    assert [gate(base=base).status for base in ("main", "main...", "main...HEAD", "main..work")] == [1, 0, 0, 2]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("B:plan.yaml", ("B", "plan.yaml")),
        ("C:.\\plans\\plan.yaml", ("C", "./plans/plan.yaml")),
        ("C:\\plans\\plan.yaml", None),
        ("C:/plans/plan.yaml", None),
        ("\\\\?\\C:\\plans\\plan.yaml", None),
        ("\\\\server\\share\\plan.yaml", None),
    ],
)
def test_on_windows_a_one_letter_tag_is_not_a_drive(name, expected):
    assert split_revision(name, lambda _: True, ntpath) == expected


def test_a_file_with_a_colon_in_its_name_is_a_file():
    assert split_revision("B:plan.yaml", lambda _: True, posixpath) is None
    assert split_revision("B:plan.yaml", lambda _: False, posixpath) == ("B", "plan.yaml")


def test_on_windows_a_plan_on_another_drive_is_named_in_full():
    assert shortest_name("C:\\work\\plans\\a.yaml", "c:\\Work", ntpath) == "plans\\a.yaml"
    for path in ("D:\\plans\\a.yaml", "\\\\server\\share\\a.yaml"):
        assert shortest_name(path, "Z:\\work", ntpath) == path
    assert is_under("Plans/a.yaml", ["plans"]) and not is_under("plans-old/a.yaml", ["plans"])


def test_a_base_behind_a_link_is_followed_on_both_sides(gate):
    write("shared/real.yaml", PLAN)
    write("plans/variant.yaml", "extends: common/real.yaml\nprogram: {name: Variant}\n")
    Path("plans/common").symlink_to("../shared")
    commit("First")
    write("shared/real.yaml", WEAKER)
    assert "2 are worse" in gate("shared/real.yaml").out


def test_an_archived_copy_does_not_stand_in_for_its_successor(gate):
    write("plan.yaml", PLAN)
    commit("First")
    Path("plan.yaml").rename(write("archive/plan-a.yaml", ""))
    write("plan-b.yaml", WEAKER)
    assert compared_and_worse(gate())
    write("plan.yaml", "program: {revision: B}")
    write("plan-b.yaml", "extends: plan.yaml\n" + WEAKER)
    assert compared_and_worse(gate("plan-b.yaml"))


def test_renamed_variants_are_matched_by_their_programs(gate):
    for folder, base in (("army", WEAKER), ("navy", PLAN)):
        write(f"{folder}/base.yaml", swapped(base, "  name: ", f"  name: {folder} ", "  mtbf: 100\n", ""))
        write(f"{folder}/plan.yaml", "extends: base.yaml\nrequirement: {mtbf: 100}\n")
    commit("First")
    git("mv", "army", "us-army")
    git("mv", "navy", "sea")
    assert gate().out.strip().splitlines()[-1] == "2 plans renamed."
    write("sea/base.yaml", swapped(Path("sea/base.yaml").read_text("utf-8"), "rate: 0.28", "rate: 0.25"))
    write("us-army/base.yaml", swapped(Path("us-army/base.yaml").read_text("utf-8"), "rate: 0.25", "rate: 0.28"))
    assert compared_and_worse(gate())
    commit("Second")
    git("rm", "sea/plan.yaml", "us-army/plan.yaml")
    assert gate().out.strip().splitlines()[-1] == "2 plans deleted; 2 are worse."


def test_a_link_to_a_folder_is_followed_on_each_side(run, gate):
    write("a/plan.yaml", PLAN)
    write("b/plan.yaml", WEAKER)
    write("plans/other.yaml", swapped(PLAN, "  name: ", "  name: Other "))
    link = Path("plans/current")
    link.symlink_to("../a")
    Path("plans/top").symlink_to(".")
    commit("First")
    assert (gate().out.strip(), gate("plans").out.strip()) == ("3 plans unchanged.", "2 plans unchanged.")
    assert "plans/current/plan.yaml" in run("check", "plans").out
    link.unlink()
    assert gate("plans").status == 1
    link.symlink_to("../b")
    assert all(compared_and_worse(gate(*paths)) for paths in ([], ["plans/current"], ["plans/current/plan.yaml"]))


def test_a_base_that_a_sparse_checkout_leaves_out_is_not_the_plans_fault(gate):
    write("shared/base.yaml", PLAN)
    write("plans/plan.yaml", "extends: ../shared/base.yaml\nprogram: {name: Variant}\n")
    commit("First")
    git("sparse-checkout", "set", "plans")
    follow_advice(gate("plans"))
    assert gate("plans").status == 0


def test_the_first_line_is_for_the_plan_that_has_something_to_question(run):
    shutil.copytree(PLANS / "program", ".", dirs_exist_ok=True)
    commit("First")
    write("failures.csv", Path("failures.csv").read_text("utf-8").replace("Abort", "Aborted"))
    assert "system-abort.yaml" in " ".join(run("diff", "--base", "HEAD").out.strip().split("\n\n")[0].split())
