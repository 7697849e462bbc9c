"""Saving from the editor changes what was entered, and leaves the rest of the file as it was."""

import json
import os
import random
import re
import shutil
from collections import Counter
from pathlib import Path

import pytest
from ruamel.yaml import YAML

from relgrowth_compile import compile_plan, load_plan
from relgrowth_compile.report.preview.panel import Panel
from relgrowth_compile.spec.files import Folder
from relgrowth_compile.spec.revising import PlanFile
from tests.support import EXAMPLES, HOSTILE, PLANS, swapped, write

SEEDS = range(int(os.environ.get("RELGROWTH_FUZZ", 1)))
TEXTS = [
    HOSTILE,
    "yes",
    "1:30",
    "null",
    "~",
    "010",
    "1.10",
    "Build #2",
    "a: b",
    "- x",
    "[A], {B}",
    "it's",
    '"Q"',
    "β₂ 試験",
]
TEXTS += [
    "2027-01-01",
    "*x",
    "&y",
    "!z",
    "% of",
    "@home",
    "“curly”",
    "1,200",
    "A, B",
    "---",
    "x:",
    "|",
    "> 3",
    "#1",
    "é",
]


def editor_of(path):
    return Panel(
        PlanFile(path.read_bytes(), str(path), Folder(path.parent)), compile_plan(load_plan(path)), editing=True
    )


def meaning(path):
    """Return every value of a plan by its path, and the order of its phases."""

    def leaves(value, at):
        if isinstance(value, dict) and value:
            for key, inner in value.items():
                yield from leaves(inner, f"{at}.{key}".lstrip("."))
        elif value != {}:
            yield at, value

    data = load_plan(path).data()
    phases = {f"phases[{each['name']}]": each | {"cap": each.get("cap") or "cap" in each} for each in data["phases"]}
    return dict(leaves(data | phases | {"phases": [each["name"] for each in data["phases"]]}, ""))


def relaid(text, layout):
    """Write the same plan in another way. Each comment that this adds is unique."""
    if layout == "json":
        return json.dumps(YAML(typ="base").load(text), indent=2)
    if layout in ("flow", "indented"):
        yaml, folder = YAML(typ="safe", pure=True), Path("relaid.tmp")
        yaml.default_flow_style, yaml.width = layout == "flow", 100
        yaml.sort_base_mapping_type_on_output = False
        yaml.indent(mapping=4, sequence=4, offset=0)
        yaml.dump(YAML(typ="safe").load(text), folder)
        text = folder.read_text("utf-8")
    lines = text.splitlines()
    for number, line in enumerate(lines):
        if re.fullmatch(r"[ -]*[\w.]+:( [\w.%-]+| \{.*\})?", line):
            lines[number] = f"{line}  # note {number}"
        if re.match(r" *- +\{?name:", line):
            lines[number] = f"  # heading {number}\n{lines[number]}"
    return "\n".join(lines) + "\n"


def edits(chance, before):
    """Yield some entries, each with the values that it should set. None stands for a value that should go."""
    names = before["phases"]
    numbers = [path for path, value in before.items() if isinstance(value, float) and value]
    numbers = [path for path in numbers if re.match(r"(requirement|demonstration|growth)\.\w+$|phases\[", path)]
    for path in chance.sample(numbers, 3):
        step = chance.choice([0.999, 1.001])
        value = float(round(before[path] * step) + 1 if before[path] > 50 else round(before[path] * step, 4))
        yield {path: f"{value:,}"}, {path: value}
    for path in chance.sample(["program.name", "document.title", "document.markings.banner", "program.revision"], 2):
        yield {path: (text := chance.choice(TEXTS))}, {path: text}
    path, text = "rationale.growth.fix_effectiveness", "\n".join(chance.sample(TEXTS, chance.randint(1, 3)))
    yield {path: text}, {path: text}
    yield {path: ""}, {path: None}
    path = f"phases[{names[-1]}].fix_during_test"
    yield {path: "true"}, {path: True}

    name, new = chance.choice(names), chance.choice(TEXTS)
    moved = {path: path.replace(f"[{name}]", f"[{new}]") for path in before if f"phases[{name}]" in path}
    values = dict.fromkeys(moved) | {to: before[path] for path, to in moved.items()} | {f"phases[{new}].name": new}
    values["phases"] = [new if each == name else each for each in names]
    if criteria := before.get("document.criteria"):
        values["document.criteria"] = json.loads(
            json.dumps(criteria)
            .replace(f'"event": "{name}"', f'"event": {json.dumps(new)}')
            .replace(f"phases[{name}]", f"phases[{json.dumps(new)[1:-1]}]")
        )
    yield {f"phases[{name}].name": new}, values

    place, own = chance.randint(len(names) - 1, len(names)), {"name": new, "length": 70.0}
    own |= {"cap": False, "fix_during_test": False, "environment": "developmental"}
    typed = {"phases": "\n".join([*names[:place], " 1", *names[place:]]), "phases[ 1].name": new}
    values = {f"phases[{new}].{key}": value for key, value in own.items()}
    yield typed | {"phases[ 1].length": "70"}, values | {"phases": [*names[:place], new, *names[place:]]}

    order = [names[0], *chance.sample(names[1:], len(names) - 1)]
    yield {"phases": "\n".join(order)}, {"phases": order}
    name = chance.choice(names[1:])
    order = [each for each in names if each != name]
    yield {"phases": "\n".join(order)}, {path: None for path in before if f"phases[{name}]" in path} | {"phases": order}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_edit_to_each_example_changes_its_own_key_and_no_other_and_loses_no_comment(name, seed):
    chance = random.Random(f"{name} {seed}")
    shutil.copytree(PLANS, ".", dirs_exist_ok=True)
    path, saves = EXAMPLES[name].relative_to(PLANS), 0
    source = path.read_text("utf-8")
    for layout in ("block", chance.choice(["flow", "indented", "json"]), "extends"):
        if layout == "extends":
            path, text = Path("variant.yaml"), f"# A variant.\nextends: {path.as_posix()}  # Its base.\n"
        else:
            text = relaid(source, layout)
        codec, ending = chance.choice(["utf-8", "utf-8-sig", "utf-16"]), chance.choice(["\n", "\r\n"])
        path.write_bytes(text.replace("\n", ending).encode(codec))
        editor, before, copy = editor_of(path), meaning(path), path.with_name("saved.yaml")
        for typed, values in edits(chance, before):
            if not (written := editor.content(typed)):
                assert "phases" in typed or editor.answer(typed)["errors"], typed  # Such as dates that now overlap.
                continue
            copy.write_bytes(written[0])
            after, saves = written[0].decode(codec), saves + 1
            assert meaning(copy) == {key: value for key, value in (before | values).items() if value is not None}, typed
            assert after.encode(codec) == written[0]
            assert set(re.findall("\r?\n", after)) == {ending}
            assert [each for each in re.findall(r"(?:^| )(# .*)", text, re.MULTILINE) if each not in after] == []
            if layout == "block" and len(values) == 1 and "rationale" not in str(values):
                lost = Counter(text.splitlines()) - Counter(after.splitlines())
                assert lost.total() <= 1, typed
    assert saves > 24


HEAD = """\
spec_version: 1
program: {name: Case}
requirement: {mtbf: 100, confidence: 80%}
growth: {model: pm2, initial_mtbf: 60, management_strategy: 0.95, fix_effectiveness: '0.70'}
"""
A = "  # In the plant\n  - name: A\n    length: 1,000 hours     # agreed\n    cap: yes\n    lag: 100\n"
B = "  # In the field\n  - {name: B, length: 500}  # funded\n"
WRITTEN = f"{HEAD}phases:\n{A}\n{B}rationale:\n  phases[A].lag: Measured.\n"
SHARED = f"{HEAD}phases:\n  - &first\n    name: A\n    length: &long 900\n    cap: true\n  - <<: *first\n    name: B\n"
SHARED += "  - {name: C, length: *long}\n"
NAMED = f"{WRITTEN}actuals: {{file: log.csv, through: 1200, phase_ends: {{A: 1000}}}}\n"
NAMED += "document:\n  criteria:\n    - {event: A, exit: 'At {{ phases[A].end }}'}\n"


def saved(content, typed):
    Path("plan.yaml").write_bytes(content)
    return editor_of(Path("plan.yaml")).content(typed)[0]


@pytest.mark.parametrize(
    ("text", "typed", "swaps"),
    [
        (WRITTEN, {"requirement.confidence": "0.8", "phases[A].length": "1000"}, ["Case", "Case"]),
        (WRITTEN, {"requirement.confidence": ".9", "growth.fix_effectiveness": "80%"}, ["80%", "90%", "0.70", "0.80"]),
        (WRITTEN, {"phases[A].length": "12000"}, ["1,000 hours ", "12,000 hours"]),
        (WRITTEN, {"phases": "B\nA"}, [f"{A}\n{B}", f"{B}\n{A}"]),
        (WRITTEN, {"phases": "A"}, ["- {name: B", "# - {name: B"]),
        (WRITTEN, {"phases[B].cap": "true"}, ["500}", "500, cap: true}"]),
        (WRITTEN, {"document.title": "1:30"}, ["Measured.\n", 'Measured.\ndocument:\n  title: "1:30"\n']),
        (WRITTEN, {"program.name": "yes"}, ["Case", '"yes"']),
        (
            WRITTEN,
            {"uncertainty.growth.initial_mtbf.low": "50", "uncertainty.growth.initial_mtbf.high": "70"},
            ["Measured.\n", "Measured.\nuncertainty:\n  growth.initial_mtbf: {low: 50, high: 70}\n"],
        ),
        (SHARED, {"phases[B].length": "50"}, ["name: B\n", "name: B\n    length: 50\n"]),
        (SHARED, {"phases[C].length": "50"}, ["*long", "50"]),
        (SHARED, {"phases[A].length": "50"}, ["900", "50", "*long", "900", "name: B\n", "name: B\n    length: 900\n"]),
        (
            NAMED,
            {"phases[A].name": "DT One"},
            ["name: A", "name: DT One", "{A:", "{DT One:", "t: A", "t: DT One", "[A]", "[DT One]", "[A]", "[DT One]"],
        ),
    ],
    ids=lambda value: "" if isinstance(value, str | list) else " ".join(value),
)
def test_only_the_characters_of_a_change_are_written(text, typed, swaps):
    write("log.csv", "time\n100\n400\n1100\n")
    assert saved(text.encode(), typed).decode() == swapped(text, *swaps)


@pytest.mark.parametrize("codec", ["cp1252", "utf-8-sig", "utf-16-be", "utf-32"])
def test_the_encoding_mixed_line_ends_tabs_and_an_unended_last_line_stay(codec):
    text = HEAD.replace("\n", "\r\n") + "phases:\n\t- name: A\r\n\t  length: 900\r\n\t  cap: true\n# café\u00a0noir"
    written = saved(text.encode(codec), {"phases[A].length": "950", "program.name": "β é"})
    name = '"\\u03b2 é"' if codec == "cp1252" else "β é"
    assert written == swapped(text, "900", "950", "Case", name).encode(codec)


@pytest.mark.parametrize(
    ("typed", "overrides"),
    [
        ({"phases[B].length": "600"}, "phases:\n  - name: B\n    length: 600\n"),
        ({"phases": "A"}, "phases:\n  - name: B\n    remove: true\n"),
        ({"phases": "B\nA"}, "phases:\n  - name: B\n  - name: A\n"),
        ({"growth.potential_ratio": "0.7"}, "growth:\n  initial_mtbf: null\n  potential_ratio: 0.7\n"),
    ],
)
def test_a_plan_that_extends_another_gets_overrides(typed, overrides):
    write("base.yaml", WRITTEN)
    assert saved(b"extends: base.yaml\n", typed).decode() == f"extends: base.yaml\n\n{overrides}"
