"""A plan as people save and type it means the same as the clean one."""

import json
import re
from datetime import date

import pytest

from relgrowth_compile import compile_plan, parse_plan, track
from tests.support import VEHICLE, swapped, write

CLEAN = parse_plan(VEHICLE)
ACCENTED = VEHICLE.replace("Light Utility", "Véhicule")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, ending):
    assert parse_plan(ACCENTED.replace("\n", ending).encode(encoding)).data() == parse_plan(ACCENTED).data()


@pytest.mark.parametrize("name", ["Größe, AÇÃO", "“CAFÉ” – ±5 °C, 2 m³", "Hääyö, þýða"])
def test_western_text_in_cp1252(name):
    assert parse_plan(swapped(VEHICLE, "Utility", name).encode("cp1252")).program.name.startswith(f"Light {name} V")


@pytest.mark.parametrize(
    "name",
    [
        *("Машина".encode("cp1251"), "车辆".encode("gbk"), "차량".encode("cp949"), "テスト".encode("shift_jis")),
        *("Działo".encode("cp1250"), "Véhicule".encode("mac_roman"), "Véhicule ".encode() + b"l\xe9ger"),
    ],
)
def test_another_encoding_is_refused_and_not_misread_or_passed_over(run, name):
    write("plans/plan.yaml", VEHICLE.encode().replace(b"name: Light", b"name: " + name))
    line = VEHICLE.partition("name: Light")[0].count("\n") + 1
    status, _, err = run("check", "plans")
    assert status == 1
    assert f"plan.yaml:{line}:1: error[encoding]" in err


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(
            ("length: 2400", f"length: {text}")
            for text in ("2,400", "2 400", "2400 hours", "2400 h", "2.4e3", '"2400"')
        ),
        *(("strategy: 0.95", f"strategy: {text}") for text in ("0,95", "95%", "95 %", "95\u00a0%", ".95", "“0.95”")),
        *(("round_up: true", f"round_up: {text}") for text in ("yes", "Yes", "TRUE", "on")),
        *(("2026-11-02", text) for text in ("2 Nov 2026", "November 2, 2026", "2026/11/02", "02-NOV-2026", "20261102")),
        ("model: pm2", "Model: PM2"),
        ("fix_effectiveness: 0.70", "Fix Effectiveness: 0.70"),
        ("  mtbf: 148", "\u00a0\u00a0MTBF:\u00a0148"),
        ("  - name: DT-1", "  – name: ‘DT-1’"),
        (
            "  - name: DT-2\n    length: 2400\n    cap: true\n    lag: 200",
            "  - {name: DT-2, length: 2,400, cap: yes, lag: 200}",
        ),
        ("  round_up: true", "  round_up: true\n  goal_mtbf:"),
        ("rationale:", "risk:\nactuals:\ndocument:\nrationale:"),
        ("spec_version: 1", "---\nspec_version: '1'"),
    ],
)
def test_spellings(old, new):
    assert parse_plan(swapped(VEHICLE, old, new)).data() == CLEAN.data()


def test_tabs():
    tabbed = re.sub(r"(?m)^  (?=\w)", "\t", VEHICLE).replace(": ", ":\t")
    assert parse_plan(tabbed).data() == CLEAN.data()


def test_anchors_and_merge_keys():
    text = swapped(VEHICLE, "  - name: Customer Test", "  - &first\n    name: Customer Test")
    text = swapped(text, "length: 1280\n    cap: true\n    lag: 200", "length: 1280\n    <<: *first")
    assert parse_plan(text).data() == CLEAN.data()


def test_json_gives_the_same_hash():
    assert compile_plan(parse_plan(json.dumps(CLEAN.data(), indent="\t"))).input_hash == compile_plan(CLEAN).input_hash


@pytest.mark.parametrize("text", ["1.10", "010", "no", "1e3", "2026-01-01"])
def test_a_revision_stays_text(text):
    assert parse_plan(swapped(VEHICLE, "revision: B", f"revision: {text}")).program.revision == text


def test_a_leading_zero_is_not_octal():
    assert parse_plan(swapped(VEHICLE, "lag: 200", "lag: 010")).phases[0].lag == 10


def test_a_date_with_one_reading():
    assert parse_plan(swapped(VEHICLE, "2026-11-02", "11/25/2026")).program.date == date(2026, 11, 25)


def test_a_plan_and_a_log_read_a_short_year_alike():
    assert parse_plan(swapped(VEHICLE, "2026-11-02", "1 Jun 27")).program.date == date(2027, 6, 1)
    assert track(write("log.csv", "Date,Mode\n11 Jun 27,Seal\n21 Jun 27,Pump\n"), start=date(2027, 6, 1)).end == 20
