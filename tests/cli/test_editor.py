"""`relgrowth preview --edit`, in a real browser."""

import re
import subprocess
import zipfile
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from pypdf import PdfReader

from relgrowth_compile import load_plan
from tests.cli.test_preview import PLAN, serving
from tests.support import COMMAND, HOSTILE, ROOT, swapped, write

TUTORIAL = (ROOT / "docs" / "tutorial.md").read_text("utf-8")


class Editor:
    def __init__(self, tab, address):
        self.tab, self.faults, self.notice = tab, [], tab.locator("#what-if-notice")
        tab.on("pageerror", lambda error: self.faults.append(error))
        tab.set_default_timeout(120_000)
        tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
        tab.goto(address)
        expect(tab.locator("[name='program.name']")).to_have_attribute("aria-invalid", "false")

    def __getitem__(self, label):
        return self.tab.get_by_label(re.compile(rf"^\s*{re.escape(label)}\s*(\(\w+\))?\s*$")).filter(visible=True)

    def press(self, name):
        self.tab.get_by_role("button", name=name, exact=True).press("Enter")

    def keys(self, *keys):
        for key in keys:
            self.tab.keyboard.press(key)

    def paste(self, label, rows):
        self.tab.evaluate("text => navigator.clipboard.writeText(text)", "".join(f"{row}\r\n" for row in rows))
        self[label].press("ControlOrMeta+v")

    def save(self):
        self.keys("Control+s")
        expect(self.notice).to_have_text("Saved plan.yaml.")
        expect(self.tab.locator("#what-if-state")).to_have_text("No unsaved changes")
        return Path("plan.yaml").read_text("utf-8")

    def names(self):
        return self.tab.locator(".what-if-phases [name$='].name']").evaluate_all("all => all.map(one => one.value)")

    def check_with_axe(self):
        expect(self.tab.locator("#what-if [aria-busy]")).to_have_count(0)
        results = Axe().run(self.tab, context=None if self.tab.locator(".awaited").count() else "#what-if")
        assert results.violations_count == 0, results.generate_report()


@pytest.fixture
def editor(tab):
    with serving(editing=True) as server:
        yield (opened := Editor(tab, server.address))
        tab.close()
    assert opened.faults == []


def table(heading):
    lines = re.search(rf"^\| {heading} .*?\n\n", TUTORIAL, re.MULTILINE | re.DOTALL)[0].strip().splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if "---" not in line]


def test_the_tutorial_goes_from_no_file_to_a_saved_plan_of_four_phases_and_its_documents(tab):
    with subprocess.Popen([*COMMAND, "preview", "plan.yaml", "--edit"], stdout=subprocess.PIPE, text=True) as server:
        try:
            editor = Editor(tab, server.stdout.readline().split()[1])
            for step in (_write_the_plan, _change_the_schedule, _download):
                step(editor)
        finally:
            server.terminate()
    assert (editor.faults, [path.name for path in Path().iterdir()]) == ([], ["plan.yaml"])


def _write_the_plan(editor):
    expect(editor["Requirement, MR"]).to_have_attribute("placeholder", "e.g. 100")
    editor.check_with_axe()
    editor.press("Save")
    expect(editor["Program name"]).to_be_focused()
    editor.paste("Row 1: Name", map("\t".join, table("Name")))
    for label, text, _ in table("Field")[1:]:
        editor[label].select_option(label=text) if label == "Profile" else editor[label].fill(text)
        if label == "Demonstration length":
            expect(editor.tab.locator("#what-if-results svg")).to_contain_text("LUT")
    assert editor.save() == re.search(r"```yaml\n(.*?)```", TUTORIAL, re.DOTALL)[1]
    expect(editor.tab.locator(".lead")).to_contain_text("75 to 165.8 hours")


def _change_the_schedule(editor):
    before = Path("plan.yaml").read_text("utf-8")
    editor["DT-2: Length"].fill("2,400")
    editor.press("Add a phase")
    editor.keys(*"DT-3", "Tab", *"2400", "Tab", "Space", "Tab", *"150", "Tab", "Tab", "Tab", "Enter")
    expect(editor.tab.get_by_role("button", name="Move up: DT-3")).to_be_focused()
    expect(editor.tab.locator(".what-if-answers")).to_contain_text(re.compile(r"64\.7%\s*82\.5%"))
    editor.press("Download PDF")
    expect(editor.notice).to_contain_text("save your changes first")
    editor.check_with_axe()
    lines = re.search(r"```diff\n(.*?)```", TUTORIAL, re.DOTALL)[1].splitlines(True)
    assert editor.save() == swapped(before, *("".join(x[1:] for x in lines if x[0] != sign) for sign in "+-"))


def _download(editor):
    for format, part in (("pdf", None), ("docx", "word/document.xml"), ("xlsx", "xl/sharedStrings.xml")):
        with editor.tab.expect_download() as started:
            editor.press(f"Download {format.upper()}")
        path = started.value.path()
        assert started.value.suggested_filename == f"plan.{format}"
        pages = () if part else PdfReader(path).pages
        text = zipfile.Path(path, part).read_text("utf-8") if part else "".join(page.extract_text() for page in pages)
        assert all(words in text for words in ("Water Purifier", "DT-1", "DT-2", "DT-3", "LUT"))


def test_an_option_is_applied_and_each_change_is_undone_even_after_a_save(editor):
    lines = editor["Lines that Save changes"]
    editor.tab.get_by_role("button", name=re.compile("Apply: Add .*phase")).first.click()
    expect(lines).to_have_value(re.compile(r"^\+  - name: ", re.MULTILINE))
    editor.keys("Control+z")
    expect(lines).to_have_value("")
    editor.press("Remove: DT-2")
    editor["Row 2: Name"].fill(HOSTILE)
    editor["Degradation: rationale"].fill(f"</textarea>{HOSTILE}")
    expect(editor.tab.locator(".what-if-remarks")).to_contain_text("growth test falls from 5,306 to 2,906 hours")
    editor.save()
    assert editor.names() == [phase.name for phase in load_plan("plan.yaml").phases]
    assert editor.names() == ["Customer Test", HOSTILE, "DT-3"]
    expect(editor["Degradation: rationale"]).to_have_value(f"</textarea>{HOSTILE}")
    editor.keys(*["Control+z"] * 4, "Control+y")
    assert editor.names() == ["Customer Test", "DT-1", "DT-3"]
    editor.press("Undo")
    reason = load_plan(write("first.yaml", PLAN)).rationale["demonstration.degradation"]
    quoted = swapped(PLAN, "name: DT-1", 'name: "DT-1"', reason, f'"{reason}"')  # A value keeps the quotes that it had.
    assert editor.save() == quoted


def test_pasted_phases_are_read_by_their_headings_or_not_at_all(editor):
    editor.paste("Row 2: Name", ["DT-1\t900\t150"])
    expect(editor.notice).to_contain_text("In pasted row 1, CAP takes yes or no, and its cell has “150”.")
    expect(editor["DT-1: Length"]).to_have_value("1,280")
    rows = ["Site\tTest hours\tPhase\tDuration (weeks)\tEnvironment", 'Range\t300\t"Early\nlook"\t4\tOT']
    editor.paste("Row 2: Name", [*rows, "Plant\t1,500\tDT-1\t20\t", "\t1,800\tTotal\t24\t"])
    expect(editor.notice).to_have_text("Pasted 2 rows, and left out “Site” and the total.")
    new = "  - name: Early look\n    length: 300\n    duration: 4 weeks\n    environment: operational\n"
    old = "  - name: DT-1\n    length: 1280\n"
    assert editor.save() == swapped(PLAN, old, f"{new}  - name: DT-1\n    length: 1500\n    duration: 20 weeks\n")


def test_entries_outlast_a_change_on_disk_and_closing_with_them_is_questioned(editor):
    editor["DT-1: Length"].fill("1,500")
    editor["DT-3: Lag"].fill("100")
    editor.press("Move up: DT-2")
    write("plan.yaml", "phases: [")
    expect(editor.tab.get_by_role("alert")).to_contain_text("not valid YAML")
    editor.press("Save")
    expect(editor.notice).to_contain_text("Your entries are kept")
    theirs = swapped(PLAN, "1280", "1300", "650", "700", "rationale:", "  - {name: LUT, length: 90}\nrationale:")
    write("plan.yaml", theirs)
    expect(editor.tab.locator("#what-if-conflict")).to_contain_text("entries: DT-1: Length is now 1,300.")
    editor.press("Save")
    expect(editor.tab.get_by_role("button", name="Keep my entries")).to_be_focused()
    editor.check_with_axe()
    assert Path("plan.yaml").read_text("utf-8") == theirs
    editor.keys("Enter")
    editor.tab.once("dialog", lambda dialog: dialog.dismiss())
    with editor.tab.expect_event("dialog") as asked:
        editor.tab.close(run_before_unload=True)
    assert asked.value.type == "beforeunload"
    editor.save()
    phases = [(phase.name, phase.length, phase.lag) for phase in load_plan("plan.yaml").phases]
    assert phases[:3] == [("Customer Test", 700, 200), ("DT-2", 2400, 200), ("DT-1", 1500, 200)]
    assert phases[3:] == [("DT-3", 976, 100), ("LUT", 90, None)]
