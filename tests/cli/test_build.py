import errno
import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import EXAMPLES, VEHICLE, swapped, write

SMALL = EXAMPLES["avionics"].read_text("utf-8")


def tree(folder="build"):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()
    }


def test_plans_with_one_stem_keep_apart(run):
    names = ["a/plan.yaml", "b/plan.yaml", "b/Plan.yml", "a-plan.yaml", "broken.yaml"]
    for name in names:
        write(name, swapped(VEHICLE, "revision: B", "oops: 1" if "broken" in name else f"revision: {name}"))
    assert run("build", ".", "--format", "json").status == 1
    built = {name: json.loads(content)["plan"]["program"]["revision"] for name, content in tree().items()}
    assert sorted(built.values()) == sorted(names[:-1]) and built["a-plan/a-plan.json"] == "a-plan.yaml"
    assert len({name.casefold() for name in built}) == 4


@pytest.mark.parametrize(("fault", "status"), [("plan", 1), ("disk", 2), ("lock", 2), ("interrupt", 130)])
def test_a_failed_build_leaves_earlier_outputs_whole(run, monkeypatch, fault, status):
    write("plan.yaml", SMALL)
    run("build", "plan.yaml", "--format", "json,xlsx")
    before, opener, writes = tree(), Path.open, []
    write("plan.yaml", swapped(SMALL, "mtbf: 100", "mtbf: many" if fault == "plan" else "mtbf: 101"))

    def failing(path, mode="r", *more, **options):
        if fault == "lock" and path.suffix == ".xlsx" and mode != "rb":
            raise PermissionError(errno.EACCES, "Permission denied")
        if mode == "wb" and fault in ("disk", "interrupt") and (writes.append(path) or len(writes) == 2):
            opener(path, mode).close()
            raise OSError(errno.ENOSPC, "No space left on device") if fault == "disk" else KeyboardInterrupt
        return opener(path, mode, *more, **options)

    monkeypatch.setattr(Path, "open", failing)
    assert (run("build", "plan.yaml", "--format", "json,xlsx").status, tree()) == (status, before)


def test_a_json_plan_is_not_overwritten_by_its_own_output(run):
    plan = write("plan/plan.json", VEHICLE)
    assert (run("build", plan, "--out", ".", "--format", "json").status, plan.read_text()) == (2, VEHICLE)


def test_without_pango_everything_else_is_built():
    without_pango = """
import sys
class Missing:
    def find_spec(self, name, *_):
        if name == "weasyprint":
            print("WeasyPrint could not import some external libraries.")
            raise OSError("cannot load library 'libpango-1.0-0'")
sys.meta_path.insert(0, Missing())
from relgrowth_compile.cli.app import main
main()
"""
    ran = subprocess.run(
        [sys.executable, "-c", without_pango, "build", write("a.yaml", SMALL)], capture_output=True, text=True
    )
    assert (ran.returncode, sorted(tree()), "WeasyPrint" in ran.stdout) == (2, ["a/a.html", "a/a.json"], False)
    assert all(word in ran.stderr for word in ("apt install", "brew install", "Windows"))


def test_combine(run):
    assert (
        run("build", EXAMPLES["avionics"], EXAMPLES["munition"], "--combine", "--format", "html,docx,json").status == 0
    )
    files = tree()
    assert sorted(files) == [
        "avionics/avionics.json",
        "combined/combined.docx",
        "combined/combined.html",
        "munition/munition.json",
    ]
    assert b"This document joins 2 plans." in files["combined/combined.html"]


def test_stale_figures_go_and_the_users_own_stay(run):
    write("build/plan/figures/44-tornado.svg", "old")
    write("build/plan/figures/44-mine.svg", "mine")
    run("build", write("plan.yaml", SMALL), "--format", "svg")
    assert [name for name in tree() if "44" in name] == ["plan/figures/44-mine.svg"]
