"""The manual's commands run, its examples are valid, its links lead somewhere and its tables are current."""

import inspect
import json
import re
import shutil
from typing import get_args

import pytest
from pydantic import BaseModel
from ruamel.yaml import YAML

from relgrowth_compile import Plan, compile_plan, load_plan
from relgrowth_compile.derive.risk_matrix import RISK_RULES
from relgrowth_compile.logs.reading.layouts import LAYOUTS
from relgrowth_compile.review.gate import CODES
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.kinds import declared
from tests.project.commands import ROOT_COMMAND, parameters
from tests.project.reader import follow, wrapped
from tests.support import PLANS, ROOT, VEHICLE, commit, derived, example, swapped, write

PAGES = {path.relative_to(ROOT).as_posix(): path for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page].read_text("utf-8"), re.MULTILINE | re.DOTALL)


def pages_with(language):
    return pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, language)])


def is_a_file(block, page):
    """Whether the page has the reader save this block, so that its own commands check it."""
    return f"-->\n```yaml\n{block}" in page.read_text("utf-8")


def table(header, rows):
    return "".join(f"| {' | '.join(cells)} |\n" for cells in (header, ["---"] * len(header), *rows))


def revise_the_vehicle_plan():
    shortened = swapped(VEHICLE, "length: 2400", "length: 1800")
    write("plans/vehicle.yaml", swapped(shortened, "length: 976\n    cap: true\n    lag: 200", "length: 976"))


@pytest.fixture
def checkout(repository):
    shutil.copytree(PLANS, "plans")
    commit("Add the plans")


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")])
def test_every_command_runs_and_prints_what_the_page_shows(checkout, page, run, generated):
    if "<!-- file:" not in (text := PAGES[page].read_text("utf-8")):
        revise_the_vehicle_plan()
    generated(page, follow(text, run))


@pages_with("yaml")
def test_every_yaml_example_makes_a_valid_plan(page):
    """An example's top-level keys take the place of those in the vehicle plan."""
    for folder in ("appendix", "mid-test"):
        shutil.copytree(PLANS / folder, ".", dirs_exist_ok=True)
    for block in filter(lambda block: not is_a_file(block, PAGES[page]), blocks(page, "yaml")):
        keys = YAML(typ="safe").load(block)
        base = {} if "spec_version" in keys else {**example().data(), "rationale": {}}
        path = write("example.json", json.dumps({**base, **keys}, default=str))
        assert compile_plan(load_plan(path)).goals.final > 0


@pages_with("python")
def test_every_python_example_runs(checkout, page, capfd):
    for block in blocks(page, "python"):
        exec(block, {"__name__": "__main__"})
        out, err = capfd.readouterr()
        assert (out.splitlines(), err) == (re.findall(r"print\(.*\)  # (.*)", block), "")


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", PAGES[page].read_text("utf-8")):
        if name.startswith("https://"):
            continue
        target = PAGES[page].parent / name if name else PAGES[page]
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_worked_review_is_current(checkout, run, generated):
    revise_the_vehicle_plan()
    text = run("diff", "--base", "HEAD").out.partition("\nPhases\n")[0]
    generated("docs/review.md", f"```text\n{wrapped(text.strip())}```\n", "diff")


def test_the_example_of_an_error_is_current(run, generated):
    write("plan.yaml", swapped(VEHICLE, "confidence: 80%", "confidence: 80", "  fix_effectiveness:", "  FEF:"))
    generated("docs/commands.md", f"```text\n{run('check', 'plan.yaml').err.strip()}\n```\n", "errors")


def test_the_table_of_commands_is_current(generated):
    commands = {}
    for name, command in ROOT_COMMAND.commands.items():
        rows = commands[name] = []
        for parameter, words in parameters(command):
            choices = "\\|".join(words)
            flag = parameter.opts[0] if parameter.opts[0].startswith("-") else ""
            written = f"{flag} {choices or parameter.metavar or ''}".strip()
            default = f" The default is `{parameter.default}`." if parameter.default else ""
            rows.append((f"`{written}`", parameter.help + default))
    users = {row: [name for name in commands if row in commands[name]] for rows in commands.values() for row in rows}
    shared = {row: names for row, names in users.items() if len(names) > 1 and row[0].startswith("`--")}
    parts = [
        f"### {name}\n\n{ROOT_COMMAND.commands[name].help}\n\n"
        + table(("Argument", "Meaning"), [row for row in rows if row not in shared])
        for name, rows in commands.items()
    ]
    rows = [(*row, ", ".join(names)) for row, names in sorted(shared.items(), key=lambda each: each[1])]
    parts.append(f"### Options that commands share\n\n{table(('Option', 'Meaning', 'Commands'), rows)}")
    generated("docs/commands.md", "\n".join(parts), "commands")


def sections_in(annotation):
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        return [annotation]
    return [section for argument in get_args(annotation) for section in sections_in(argument)]


def key_tables(section, path, seen):
    rows, children = [], []
    for name, field in section.model_fields.items():
        key, default = field.alias or name, field.default
        shown = "required" if field.is_required() else ""
        if isinstance(default, str | bool | float):
            shown = f"`{json.dumps(default).strip(chr(34))}`"
        rows.append((f"`{key}`", declared(field)[0], shown, field.description.replace("|", "\\|")))
        listed = "[]" if "tuple" in str(field.annotation) else ""
        children += [(child, f"{path}.{key}{listed}".lstrip(".")) for child in sections_in(field.annotation)]
    title = f"`{path}`" if path else "Top level"
    about = "" if path.endswith("*") else f"{inspect.getdoc(section)}\n\n"
    yield f"### {title}\n\n{about}{table(('Key', 'Kind', 'Default', 'Meaning'), rows)}"
    for child, place in children:
        if (shape := tuple(child.model_fields)) not in seen:
            seen.add(shape)
            shared = sum(tuple(other.model_fields) == shape for other, _ in children) > 1
            yield from key_tables(child, f"{path}.*" if shared else place, seen)


def test_the_table_of_keys_is_current(generated):
    generated("docs/plan-keys.md", "\n".join(key_tables(Plan, "", set())), "keys")


def test_the_risk_matrix_is_current(generated):
    measure = derived().measure
    rows = [(f"{rule.title}, `{rule.id}`", rule.explain(measure), *rule.bands()) for rule in RISK_RULES.values()]
    generated("docs/methods.md", table(("Row", "Value", "Low", "Medium", "High"), rows), "risks")


def test_the_table_of_reasons_is_current(generated):
    rows = [(f"`{code}`", level, when) for code, (level, when) in CODES.items()]
    generated("docs/review.md", table(("Code", "Level", "When"), rows), "reasons")


def test_the_limits_are_current(generated):
    rows = {
        "A plan with the files that it extends, or a narrative file": f"{limits.PLAN_BYTES:,} bytes",
        "Files that a plan extends, one after another": f"{limits.BASES}",
        "Nesting": f"{limits.NESTING} levels",
        "Keys and values in a plan, with every alias expanded": f"{limits.VALUES:,}",
        "Phases": f"{limits.PHASES}",
        "Subsystems": f"{limits.SUBSYSTEMS}",
        "A name": f"{limits.NAME_LENGTH} characters",
        "An MTBF or a test time": f"{limits.SMALLEST:.0e} to {limits.LARGEST:.0e}",
        "Failures expected in a demonstration or a growth program": f"{limits.EXPECTED_FAILURES:,.0f}",
        "A duration": f"{limits.CALENDAR_YEARS} years",
        "A logo, reference document, template or table of modes": f"{limits.ATTACHMENT_BYTES:,} bytes",
        "A failure log": f"{limits.LOG_BYTES:,} bytes, and {limits.LOG_ROWS:,} rows",
        "Simulation runs": f"{limits.RUNS:,}",
        "Failure modes expected in one simulated program": f"{limits.SIMULATED_MODES:,}",
        "Errors listed for one file": f"{limits.ERRORS_SHOWN}",
    }
    generated("docs/limits.md", table(("Input", "Limit"), rows.items()), "limits")


def test_every_finding_is_documented():
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("relgrowth_compile/**/*.py"))
    codes = set(re.findall(r'\b(?:warning|note|FindingText)\(\s*"([a-z-]+)"', source))
    documented = "".join(page.read_text("utf-8") for page in PAGES.values())
    assert len(codes) > 45
    assert sorted(code for code in codes if f"`{code}`" not in documented) == []


def test_the_table_of_layouts_is_current(generated):
    def roles(text):
        return ", ".join(" or ".join(f"`{role}`" for role in each.split("|")) for each in text.split())

    rows = [(f"`{name}`", layout.rows.capitalize(), roles(layout.needs)) for name, layout in LAYOUTS.items()]
    generated("docs/logs.md", table(("Layout", "Each row is", "It needs the columns"), rows), "layouts")
