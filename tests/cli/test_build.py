import json
import sys
from pathlib import Path

from tests.support import BARE, EXAMPLES, VEHICLE, swapped, write

SMALL = EXAMPLES["avionics"].read_text("utf-8")


def tree(folder="build"):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()
    }


def house(document):
    return write("house/document.html", document).parent


def test_plans_with_one_stem_keep_apart(run):
    names = ["a/plan.yaml", "b/plan.yaml", "b/Plan.yml", "a-plan.yaml", "broken.yaml"]
    for name in names:
        write(name, swapped(VEHICLE, "revision: B", "oops: 1" if "broken" in name else f"revision: {name}"))
    assert run("build", ".", "--format", "json").status == 1
    built = {name: json.loads(content)["plan"]["program"]["revision"] for name, content in tree().items()}
    assert sorted(built.values()) == sorted(names[:-1]) and built["a-plan/a-plan.json"] == "a-plan.yaml"
    assert len({name.casefold() for name in built}) == 4


def test_without_weasyprint_or_a_browser_the_pdf_is_still_built(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    monkeypatch.setenv("RELGROWTH_BROWSER", "no-such-browser")
    ran = run("build", write("a.yaml", SMALL), "--templates", house("<h1>Plan</h1>"), "-o", "out")
    assert (ran.status, tree("out")["a/a.pdf"][:5]) == (0, b"%PDF-") and "printed by Typst" in ran.err


def test_with_no_engine_the_docx_is_built_as_well(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    monkeypatch.setenv("RELGROWTH_BROWSER", "no-such-browser")
    write("build/a/a.pdf", "old")
    ran = run("build", write("a.yaml", SMALL), "--templates", house("<h1>Plan</h1>"))
    assert (ran.status, sorted(tree())) == (2, ["a/a.docx", "a/a.html", "a/a.json", "a/a.pdf"])
    for words in (
        "WeasyPrint did not load",
        "Typst did not load",
        "no-such-browser",
        "The DOCX was written",
        "a.pdf is from an earlier",
    ):
        assert words in ran.err


def test_the_profile_changes_the_document_and_nothing_else(run):
    style = house("<p>{{ settings.profile }} {{ derived.input_hash }}</p>")
    for folder, flags in {"plain": (), "short": ("--profile", "appendix")}.items():
        run("build", write("a.yaml", SMALL), "--format", "html,json", "--templates", style, "--out", folder, *flags)
    plain, short = tree("plain"), tree("short")
    digest = json.loads(plain["a/a.json"])["input_hash"]
    assert plain["a/a.json"] == short["a/a.json"]
    assert f"full {digest}".encode() in plain["a/a.html"] and f"appendix {digest}".encode() in short["a/a.html"]


def test_set_applies_to_each_plan_and_is_reported_once(run):
    plans = [write(name, SMALL) for name in ("a.yaml", "b.yaml")]
    ran = run("build", *plans, "--format", "json", "--jobs", "1", "--set", "requirement.mtbf=90")
    assert [json.loads(content)["goals"]["requirement"] for content in tree().values()] == [90, 90]
    assert ran.err.count("--set requirement.mtbf=90") == 1


def test_combine(run):
    flags = (
        "--combine",
        "--format",
        "html,docx,json",
        "--jobs",
        "2",
        "--templates",
        house("<p>{{ plan.program.name }}</p>"),
    )
    assert run("build", EXAMPLES["avionics"], EXAMPLES["munition"], *flags).status == 0
    files = tree()
    assert sorted(files) == [
        "avionics/avionics.json",
        "combined/combined.docx",
        "combined/combined.html",
        "munition/munition.json",
    ]
    assert files["combined/combined.html"].count(b"<article") == 2


def test_stale_figures_go_and_the_users_own_stay(run):
    write("build/plan/figures/44-tornado.svg", "old")
    write("build/plan/figures/44-mine.svg", "mine")
    run("build", write("plan.yaml", BARE), "--format", "svg", "--profile", "appendix")
    assert [name for name in tree() if "44" in name] == ["plan/figures/44-mine.svg"]


def test_a_reference_to_an_omitted_section_reads_as_a_sentence(run):
    words = "<p>{{ ref('a') }} has it\n ({{ ref('b') }}). See <b>also</b> {{ ref('c') }}.</p>"
    style = house('{% from "parts.html" import ref %}' + words)
    run("build", write("a.yaml", SMALL), "--format", "html", "--templates", style)
    assert b"<p>An omitted section has it. See <b>also</b> an omitted section.</p>" in tree()["a/a.html"]
