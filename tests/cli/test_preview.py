import socket
import subprocess
from contextlib import contextmanager
from http.client import HTTPConnection

import pytest
from playwright.sync_api import expect

from tests.support import COMMAND, VEHICLE, swapped, write

PATIENCE = {"timeout": 60_000}


@contextmanager
def serving(*flags):
    write("plan.yaml", VEHICLE)
    with subprocess.Popen([*COMMAND, "preview", "plan.yaml", *flags], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().split()[1]
        finally:
            server.terminate()


@pytest.fixture
def address():
    with serving() as found:
        yield found


def test_the_page_follows_each_save_and_shows_errors(address, tab):
    tab.goto(address)
    expect(tab.locator(".lead")).to_contain_text("245.6 hours", **PATIENCE)
    expect(tab.locator("figure img").first).not_to_have_js_property("naturalWidth", 0, **PATIENCE)
    write("plan.yaml", swapped(VEHICLE, "length: 2400", "length: 1800"))
    expect(tab.locator(".lead")).to_contain_text("277.8 hours", **PATIENCE)
    write("plan.yaml", VEHICLE + "document: {narrative: {system: {file: <b>.md}}}")
    expect(tab.get_by_role("alert")).to_contain_text("cannot read '<b>.md'", **PATIENCE)
    write("<b>.md", "Now it is here.")
    expect(tab.locator("main")).to_contain_text("Now it is here.", **PATIENCE)
    expect(tab.get_by_role("alert")).to_have_count(0)


def test_it_serves_only_the_page_and_only_by_a_loopback_name(address):
    def status(path, **headers):
        connection = HTTPConnection(address.split("/")[2])
        connection.request("GET", path, headers=headers)
        found = connection.getresponse().status
        connection.close()
        return found

    assert address.startswith("http://127.0.0.1:")
    assert [status("/"), status("/plan.yaml"), status("/", Host="example.invalid")] == [200, 404, 403]


def test_it_starts_again_at_once_on_the_same_port():
    with serving() as first:
        port = first.rstrip("/").rpartition(":")[2]
        with socket.create_connection(("127.0.0.1", int(port))) as client, client.makefile("rb") as reply:
            client.sendall(f"GET / HTTP/1.0\r\nHost: 127.0.0.1:{port}\r\n\r\n".encode())
            assert b" 200 " in reply.read()[:20]  # The server closes first, which leaves its port lingering.
    with serving("--port", port) as second:
        assert second == first
