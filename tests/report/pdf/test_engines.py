"""Finding, choosing and starting a PDF engine."""

import os
import plistlib
import sys
import tempfile
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pypdf
import pytest

from relgrowth_compile import SetupError, render
from relgrowth_compile.report.pdf import EngineError, headless, policies
from relgrowth_compile.report.pdf.loading import load_weasyprint
from tests.support import derived, times, write

pytestmark = pytest.mark.filterwarnings("ignore:.*sRGB2014.icc")  # WeasyPrint leaves its color profile open.


@pytest.fixture(scope="module")
def carrier():
    return derived("carrier", {"document.pdfa": True})


@pytest.fixture
def failing_import(monkeypatch):
    def fail_with(error, engines=("weasyprint",)):
        def find_spec(name, *_):
            if name in engines:
                print("WeasyPrint could not import some external libraries.")
                raise error

        for name in engines:
            monkeypatch.delitem(sys.modules, name, raising=False)
        monkeypatch.setattr(sys, "meta_path", [SimpleNamespace(find_spec=find_spec), *sys.meta_path])

    return fail_with


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (OSError("cannot load library 'libgobject-2.0-0': error 0x7e"), "DYLD_FALLBACK_LIBRARY_PATH"),
        (OSError("cannot load library 'libpango-1.0-0': cannot open shared object file"), "apt install"),
        (OSError("cannot load library 'libgobject-2.0-0': error 0x4ec"), "security policy"),
        (ImportError("DLL load failed: An Application Control policy has blocked this file."), "security policy"),
        (OSError("cannot load library 'libgobject-2.0-0': error 0xc1"), "another kind of processor"),
        (OSError("cannot load library 'libpango-1.0-0': error 0x7f"), "wrong version"),
        (ModuleNotFoundError("No module named 'cffi'"), "Python package is missing"),
        (RuntimeError("something else"), "new virtual environment"),
    ],
)
def test_a_failure_to_load_is_given_its_own_cause(failing_import, capsys, error, cause):
    failing_import(error)
    with pytest.raises(EngineError) as caught:
        load_weasyprint()
    message = str(caught.value)
    assert cause in message and str(error) in message and capsys.readouterr().out == ""
    assert ("To install Pango" in message) == (cause in ("DYLD_FALLBACK_LIBRARY_PATH", "apt install"))


def test_the_usual_places_of_browsers():
    windows = headless.usual_places("win32", {"PROGRAMFILES(X86)": r"C:\Program Files (x86)", "LOCALAPPDATA": r"D:\me"})
    assert windows[0] == r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe"
    assert r"D:\me\Google\Chrome\Application\chrome.exe" in windows
    assert "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome" in headless.usual_places("darwin", {})


@pytest.fixture
def stand_in(monkeypatch):
    """Install programs in place of the browsers. Each records its arguments, and prints a blank page as a version."""
    installed = []
    monkeypatch.delenv(headless.VARIABLE, raising=False)
    monkeypatch.setattr(headless, "usual_places", lambda *_: installed)

    def install(version=None, then="", first="", ours=True):
        name = Path(f"browser-{len(installed)}").absolute()
        writer = pypdf.PdfWriter()
        writer.add_blank_page(612, 792)
        writer.add_metadata({"/Producer": f"Skia/PDF m{version}"})
        writer.root_object[pypdf.generic.NameObject("/StructTreeRoot")] = pypdf.generic.DictionaryObject()
        writer.pages[0].replace_contents(pypdf.generic.ContentStream(None, writer))
        writer.add_named_destination(headless._END if ours else "main-frame-error", 0)
        writer.write(f"{name}.pdf")
        printing = 'for a; do case $a in --print-to-pdf=*) cp "$0.pdf" "${a#*=}";; esac; done' if version else ""
        write(name, f'#!/bin/sh\nprintf "%s\\n" "$@" > arguments\n{first}\n{printing}\n{then}\n').chmod(0o755)
        installed.append(str(name))

    return install


@pytest.fixture
def blank():
    return write("blank/document.html", "<p>Text</p>").parent


@pytest.mark.parametrize("user", [0, 1000])
def test_a_browser_gets_no_network_and_a_profile_that_is_removed(stand_in, blank, carrier, monkeypatch, user):
    stand_in(140)
    monkeypatch.setattr(os, "geteuid", lambda: user)
    monkeypatch.setattr(tempfile, "tempdir", str(write("scratch/keep", "").parent.absolute()))
    with pytest.warns(UserWarning, match="not PDF/A"):
        render(carrier, "pdf", templates=blank, engine="browser")
    given = Path("arguments").read_text().splitlines()
    assert ("--no-sandbox" in given) == (user == 0) and "--host-resolver-rules=MAP * ^NOTFOUND" in given
    assert any(flag.startswith(f"--user-data-dir={tempfile.tempdir}") for flag in given)
    assert [path.name for path in Path("scratch").iterdir()] == ["keep"]


def test_auto_tries_each_engine_and_says_why(run, stand_in, failing_import, monkeypatch):
    failing_import(OSError("cannot load library 'libgobject-2.0-0': error 0x7e"), ("weasyprint", "typst"))
    stand_in(then="exit 13")
    stand_in(130)
    stand_in(131, then="exec sleep 60")
    monkeypatch.setattr(headless, "_SECONDS_TO_EXIT", 0.1)
    style = write("house/log-report.html", "<p>Text</p>").parent
    ran = run("track", write("log.csv", times(3, 9, 20, 44, 90)), "--out", "log.pdf", "--templates", style)
    assert ran.status == 0 and pypdf.PdfReader("log.pdf").metadata.producer == "Skia/PDF m131"
    for words in ("browser-2. WeasyPrint did not load", "Typst did not load", "status 13", "browser-1 is version 130"):
        assert words in ran.err


def test_a_browser_that_hangs_or_is_absent_is_reported(stand_in, blank, carrier, monkeypatch):
    with pytest.raises(SetupError, match="No Edge, Chrome or Chromium was found"):
        render(carrier, "pdf", templates=blank, engine="browser")
    stand_in(then="exec sleep 60")
    stand_in(140)
    monkeypatch.setattr(headless, "_SECONDS_TO_ANSWER", 0.6)
    with pytest.raises(SetupError, match=r"(?s)printed nothing in \d seconds.*No policy.*browser-1 was not tried"):
        render(carrier, "pdf", templates=blank, engine="browser")


def test_auto_is_typst_where_weasyprint_does_not_load(run, stand_in, failing_import):
    failing_import(OSError("cannot load library 'libgobject-2.0-0': error 0x7e"))
    ran = run("track", write("log.csv", times(3, 9, 20, 44, 90)), "-o", "log.pdf")
    [note] = [line for line in ran.err.splitlines() if "WeasyPrint" in line]
    assert ran.status == 0 and "printed by Typst" in note and "Typst" in pypdf.PdfReader("log.pdf").metadata.creator


def test_a_launcher_that_hands_off_and_exits_is_waited_for(stand_in, blank):
    stand_in(140, first="(sleep 0.3", then=") & exit 0")
    assert render(derived("vehicle"), "pdf", templates=blank, engine="browser").startswith(b"%PDF")


@pytest.mark.parametrize(
    ("file", "content", "named"),
    [
        ("etc/chromium/policies/managed/a.json", '{"URLBlocklist": ["javascript://*", "file://*"]}', "URLBlocklist in"),
        ("etc/opt/edge/policies/managed/b", '{"DeveloperToolsAvailability": 2}', "DeveloperToolsAvailability = 2 in"),
        ("etc/opt/chrome/policies/managed/c.json", '{"PrintingEnabled": false}', "PrintingEnabled = false in"),
        (
            "Library/Managed Preferences/user/com.microsoft.Edge.plist",
            plistlib.dumps({"HeadlessModeEnabled": False}).decode(),
            "HeadlessModeEnabled = false in",
        ),
        (
            "etc/chromium/policies/managed/a.json",
            '{"DeveloperToolsAvailability": 1, "URLBlocklist": ["a"]}',
            "No policy",
        ),
        ("etc/chromium/policies/managed/a.json", "{damaged", "No policy"),
    ],
)
def test_a_browsers_error_page_is_refused_and_the_policy_named(
    stand_in, blank, carrier, monkeypatch, file, content, named
):
    stand_in(140, ours=False)
    write(f"machine/{file}", content)
    monkeypatch.setattr(policies, "_ROOT", Path("machine"))
    with pytest.raises(SetupError, match=f"(?s)not the document.*{named}"):
        render(carrier, "pdf", templates=blank, engine="browser")


def test_a_policy_is_read_from_the_windows_registry(monkeypatch):
    edge = r"SOFTWARE\Policies\Microsoft\Edge"
    keys = {
        ("machine", edge): [("DeveloperToolsAvailability", 2, 4)],
        ("user", edge + r"\URLBlocklist"): [("1", "*", 1)],
    }

    def open_key(*place):
        if place not in keys:
            raise FileNotFoundError
        return nullcontext(keys[place])

    registry = {"OpenKey": open_key, "EnumValue": list.__getitem__, "QueryInfoKey": lambda key: (0, len(key), 0)}
    monkeypatch.setitem(
        sys.modules, "winreg", SimpleNamespace(HKEY_LOCAL_MACHINE="machine", HKEY_CURRENT_USER="user", **registry)
    )
    monkeypatch.setattr(policies, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(policies, "_ROOT", Path("machine"))
    assert policies.forbidding(Path("msedge.exe")) == [
        rf"DeveloperToolsAvailability = 2 in HKEY_LOCAL_MACHINE\{edge}",
        rf"URLBlocklist in HKEY_CURRENT_USER\{edge}",
    ]
    assert policies.forbidding(Path("google-chrome")) == []


def test_a_named_engine_has_no_substitute(stand_in, failing_import, blank, carrier):
    stand_in(140)
    failing_import(OSError("cannot load library 'libpango-1.0-0'"))
    with pytest.raises(SetupError, match="Pango"):
        render(carrier, "pdf", templates=blank, engine="weasyprint")
    with pytest.raises(ValueError, match="auto, weasyprint, typst or browser"):
        render(carrier, "pdf", engine="edge")
