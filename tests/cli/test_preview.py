import re
import socket
import subprocess
import threading
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from relgrowth_compile.report.preview import server as limits
from relgrowth_compile.report.preview.draft import LiveDraft
from relgrowth_compile.report.preview.server import PreviewServer
from tests.support import COMMAND, VEHICLE, swapped, write

expect.set_options(timeout=60_000)
PLAN = VEHICLE + "document: {profile: appendix}\n"
JSON = {"Content-Type": "application/json"}


@contextmanager
def serving(port=0, editing=False):
    with PreviewServer(LiveDraft(write("plan.yaml", PLAN), editing=editing), port) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield server
        finally:
            server.shutdown()


@pytest.fixture
def address():
    with serving() as server:
        yield server.address


def ask(address, path, body=None, headers=None):
    connection = HTTPConnection(address.split("/")[2])
    connection.request("GET" if body is None else "POST", path, body, headers or {})
    reply = connection.getresponse()
    found = reply.status, reply.read().decode()
    connection.close()
    return found


def test_the_panel_works_from_the_keyboard_and_the_page_follows_each_save(address, tab):
    """One test, because a browser is slow to start."""
    faults = []
    tab.on("pageerror", lambda error: faults.append(error))
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.goto(address)
    expect(tab.locator(".lead")).to_contain_text("245.6 hours")
    expect(tab.locator("#what-if-results svg")).to_contain_text("Saved plan 245.6")
    for step in (_enter_values, _enter_an_impossible_value, _copy_and_paste, _save, _save_a_broken_plan):
        step(tab)
    assert faults == []


def _enter_values(tab):
    for key in ["Tab"] * 2 + ["ArrowDown"] * 13:
        tab.keyboard.press(key)
    expect(tab.get_by_label("DT-2: Length")).to_be_focused()
    tab.keyboard.type("1800\n")
    tab.keyboard.press("Alt+ArrowUp")
    expect(tab.get_by_label("DT-3: Length")).to_have_value("1,076")
    for key in ("Escape", "Tab", "Tab", "Space"):
        tab.keyboard.press(key)
    expect(tab.get_by_label("Changed lines")).to_have_value(
        "phases:\n  - name: DT-2\n    length: 1800\n  - name: DT-3\n    # delete lag\n    cap: false\n"
    )
    expect(tab.get_by_role("status")).to_contain_text("On the same system, the forecast is 39.1%.")
    expect(tab.locator("#what-if-results svg")).to_contain_text("What-if plan")
    expect(tab.locator(".what-if-risks .moved", has_text="(CAPs)")).to_contain_text("3")
    assert ([path.name for path in Path().iterdir()], Path("plan.yaml").read_text("utf-8")) == (["plan.yaml"], PLAN)


def _enter_an_impossible_value(tab):
    field = tab.get_by_label("Fix effectiveness factor")
    field.fill("75")
    expect(field).to_have_accessible_description("'75' is above 1, and has no percent sign. Write 75% or 0.75.")
    expect(tab.get_by_label("Changed lines")).to_have_value("")
    results = Axe().run(tab, context="#what-if")
    assert results.violations_count == 0, results.generate_report()
    field.press("Escape")
    expect(field).to_have_attribute("aria-invalid", "false")


def _copy_and_paste(tab):
    tab.get_by_role("button", name="Reset all").press("Enter")
    tab.evaluate("navigator.clipboard.writeText('1,500\\t100\\r\\n1800\\t200\\r\\n')")
    tab.get_by_label("DT-1: Length").press("ControlOrMeta+v")
    lines = "phases:\n  - name: DT-1\n    length: 1500\n    lag: 100\n  - name: DT-2\n    length: 1800\n"
    expect(tab.get_by_label("Changed lines")).to_have_value(lines)
    tab.get_by_role("button", name="Copy").press("Enter")
    expect(tab.get_by_role("button", name="Copied")).to_be_visible()
    assert tab.evaluate("navigator.clipboard.readText()").splitlines() == lines.splitlines()


def _save(tab):
    tab.get_by_label("DT-1: Lag").focus()
    write("plan.yaml", swapped(PLAN, "length: 2400", "length: 1800", "length: 2400", "length: 2000"))
    expect(tab.locator(".lead")).to_contain_text("277.8 hours")
    expect(tab.get_by_label("Changed lines")).to_have_value("phases:\n  - name: DT-1\n    length: 1500\n    lag: 100\n")
    expect(tab.get_by_label("DT-2: Length")).to_have_value("2,000")
    expect(tab.get_by_label("DT-1: Lag")).to_be_focused()
    tab.locator("figure img").first.scroll_into_view_if_needed()
    expect(tab.locator("figure img").first).not_to_have_js_property("naturalWidth", 0)


def _save_a_broken_plan(tab):
    write("plan.yaml", swapped(PLAN, "{profile", "{narrative: {system: {file: <b>.md}}, profile"))
    expect(tab.get_by_role("alert")).to_contain_text("cannot read '<b>.md'")
    write("<b>.md", "Now it is here.")
    expect(tab.locator("main")).to_contain_text("Now it is here.")
    expect(tab.get_by_role("alert")).to_have_count(0)
    expect(tab.get_by_label("DT-1: Lag")).to_have_value("100")


def test_it_answers_only_its_own_page_and_only_by_a_loopback_name(address):
    assert address.startswith("http://127.0.0.1:")
    own = {"Origin": address.rstrip("/"), "Sec-Fetch-Site": "same-origin"}
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"}
    assert [ask(address, "/edition", None, headers)[0] for headers in ({}, own, link)] == [200] * 3
    assert ask(address, "/what-if", "[]", JSON | own)[0] == 200
    for foreign in (
        {"Host": "example.invalid"},
        {"Origin": "http://example.invalid"},
        {"Origin": "http://localhost"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
    ):
        assert [ask(address, "/", None, foreign)[0], ask(address, "/what-if", "[]", JSON | foreign)[0]] == [403, 403]
    assert ask(address, "/what-if", "[]", {"Content-Type": "text/plain"})[0] == 403
    assert [ask(address, "/what-if", body, JSON)[0] for body in ("", "{}", '[["a", 1]]', "[" * 999)] == [400] * 4
    assert [ask(address, "/plan.yaml")[0], ask(address, "/", "[]", JSON)[0]] == [404, 404]


def test_without_edit_it_has_no_way_to_write(address):
    version = re.search(r'data-version="(\w+)"', ask(address, "/")[1])[1]
    assert ask(address, f"/save/{version}", '[["phases[DT-1].lag", "1"]]', JSON)[0] == 404
    assert (ask(address, "/download/pdf")[0], Path("plan.yaml").read_text("utf-8")) == (404, PLAN)


def test_with_edit_every_request_needs_the_secret_of_that_run():
    with serving(editing=True) as other, serving(editing=True) as server:
        address, root = server.address, "/" + server.address.split("/", 3)[3]
        version = re.search(r'data-version="(\w+)"', ask(address, root)[1])[1]
        for wrong in ("/", other.root, root[:-2] + "/"):
            assert {ask(address, wrong + path)[0] for path in ("", "edition", "editor.js", "download/xlsx")} == {403}
            posts = ("what-if", "options", f"save/{version}")
            assert {ask(address, wrong + path, '[["phases[DT-1].lag", "1"]]', JSON)[0] for path in posts} == {403}
        assert Path("plan.yaml").read_text("utf-8") == PLAN
        once = "/" + server.address_to_open().split("/", 3)[3]
        assert root.strip("/") not in once
        assert [ask(address, once)[0] for _ in range(2)] == [303, 403]


@pytest.mark.parametrize("editing", [False, True])
def test_it_cannot_be_framed_and_drops_a_request_that_is_too_large_or_too_slow(editing, monkeypatch):
    with serving(editing=editing) as server:
        connection = HTTPConnection(*server.server_address)
        connection.request("GET", f"{server.root}edition")
        with connection.getresponse() as reply:
            assert reply.headers["Content-Security-Policy"] == "frame-ancestors 'none'"
        assert ask(server.address, f"{server.root}what-if", "", JSON | {"Content-Length": "1000001"})[0] == 413
        monkeypatch.setattr(limits, "_SECONDS_TO_ARRIVE", 0.2)
        with socket.create_connection(server.server_address, timeout=60) as client, suppress(ConnectionError):
            client.sendall(b"GET / HTTP/1.0\r\nHost: ")
            assert client.recv(1) == b""


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["none/plan.yaml"], "there is no folder"),
        (["."], "it is not a plain file"),
        (["plan"], "Name it plan.yaml"),
        (["plan.yaml", "--set", "requirement.mtbf=1"], "it is not for --edit"),
    ],
)
def test_edit_stops_before_it_serves_what_it_could_not_save(run, arguments, message):
    ran = run("preview", *arguments, "--edit")
    assert (ran.status, ran.out, list(Path().iterdir())) == (2, "", [])
    assert message in ran.err


def test_the_panel_keeps_to_the_last_plan_that_compiled():
    write("base.yaml", PLAN)
    draft, entry = LiveDraft(write("plan.yaml", "extends: base.yaml")), {"phases[DT-1].lag": "100"}
    before = draft.what_if(entry)
    write("base.yaml", "phases: [")
    after = draft.what_if(entry)
    assert after["edition"] != before["edition"]
    assert after["results"] == before["results"]
    assert LiveDraft(Path("plan.yaml")).what_if(entry) is None


def test_the_command_takes_a_port_that_was_just_in_use_and_applies_set():
    with serving() as served:
        first = served.address
        port = first.rstrip("/").rpartition(":")[2]
        with socket.create_connection(("127.0.0.1", int(port))) as client, client.makefile("rb") as reply:
            client.sendall(f"GET /favicon.ico HTTP/1.0\r\nHost: 127.0.0.1:{port}\r\n\r\n".encode())
            assert b" 200 " in reply.read()[:20]  # The server closes first, which leaves its port lingering.
    command = [*COMMAND, "preview", "plan.yaml", "--port", port, "--set", "demonstration.length=1800"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout.readline().split()[1] == first
            page = ask(first, "/")[1]
        finally:
            server.terminate()
    assert all(text in page for text in ("277.8 hours", 'value="1,800"', "made with --set demonstration.length=1800"))


def test_a_malformed_set_stops_it_before_it_serves(run):
    ran = run("preview", write("plan.yaml", PLAN), "--set", "length")
    assert (ran.status, ran.out) == (1, "")
    assert "PATH=VALUE" in ran.err
