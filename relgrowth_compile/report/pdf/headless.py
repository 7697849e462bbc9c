"""Finding Edge, Chrome or Chromium, and having it print one file."""

import io
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from pypdf import PdfReader

from relgrowth_compile.formatting import listed
from relgrowth_compile.report.pdf import EngineError
from relgrowth_compile.report.pdf.policies import forbidding
from relgrowth_compile.spec.diagnostics import printable

VARIABLE = "RELGROWTH_BROWSER"
_WINDOWS_ROOTS = ("PROGRAMFILES(X86)", "PROGRAMFILES", "PROGRAMW6432", "LOCALAPPDATA")
_WINDOWS = (
    r"Microsoft\Edge\Application\msedge.exe",
    r"Google\Chrome\Application\chrome.exe",
    r"Chromium\Application\chrome.exe",
)
_MACOS = ("Microsoft Edge", "Google Chrome", "Chromium")
_UNIX = (
    *("microsoft-edge", "microsoft-edge-stable", "google-chrome", "google-chrome-stable", "chromium"),
    *("chromium-browser", "/opt/microsoft/msedge/msedge", "/opt/google/chrome/chrome"),
)
_FLAGS = (
    *("--headless", "--disable-gpu", "--no-pdf-header-footer", "--export-tagged-pdf"),
    *("--no-first-run", "--no-default-browser-check", "--disable-extensions", "--disable-breakpad"),
    # No keyring prompt.
    *("--password-store=basic", "--use-mock-keychain"),
    # No network: nothing runs in the background, no proxy is used, and no name resolves.
    *("--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"),
    *("--no-proxy-server", "--host-resolver-rules=MAP * ^NOTFOUND"),
    # On Windows the browser may otherwise hand the work to a second process, and return at once.
    *("--do-not-de-elevate", "--edge-skip-compat-layer-relaunch"),
)
_SECONDS_TO_ANSWER = 10.0
"""For all the browsers together to print a page of one word. One that a policy forbids never answers."""
_SECONDS_TO_PRINT = 120.0
"""For a whole document, once the browser has shown that it prints."""
_SECONDS_TO_EXIT = 2.0
_END = "relgrowth-end"
_PROOF = f'<div id="{_END}"></div><a href="#{_END}" hidden></a></body>'
"""A place that is linked to is named in the PDF. A browser's own error page does not have this one."""


def usual_places(platform: str, environment: Mapping[str, str]) -> list[str]:
    """Return the paths, or the commands, at which a system's browsers are installed, in order of preference."""
    if platform == "win32":
        roots = [environment[name] for name in _WINDOWS_ROOTS if environment.get(name)]
        return list(dict.fromkeys(str(PureWindowsPath(root, program)) for program in _WINDOWS for root in roots))
    if platform == "darwin":
        homes = dict.fromkeys(("", environment.get("HOME", "")))
        return [f"{home}/Applications/{name}.app/Contents/MacOS/{name}" for name in _MACOS for home in homes]
    return list(_UNIX)


def installed_browsers() -> list[Path]:
    """Return the browser that the variable names, or else each that is installed, with any that a policy forbids last.

    Raises EngineError for none.
    """
    if named := os.environ.get(VARIABLE, "").strip().strip('"'):
        if not (found := shutil.which(named)):
            cause = f"{VARIABLE} names {printable(named)}, which is not a program."
            raise EngineError(cause, "Set it to the full path of Edge, Chrome or Chromium, or unset it.")
        return [Path(found).absolute()]
    browsers: dict[Path, Path] = {}
    for found in filter(None, map(shutil.which, usual_places(sys.platform, os.environ))):
        browsers.setdefault(Path(found).resolve(), Path(found).absolute())
    if not browsers:
        raise EngineError("No Edge, Chrome or Chromium was found.", f"Install one, or set {VARIABLE} to its full path.")
    return sorted(browsers.values(), key=lambda browser: bool(forbidding(browser)))


class Printer:
    """Prints one document, with as many browsers as it takes. They share one limit on the time to answer."""

    def __init__(self) -> None:
        self._deadline = time.monotonic() + _SECONDS_TO_ANSWER

    def try_out(self, browser: Path) -> PdfReader:
        if (left := self._deadline - time.monotonic()) <= 0:
            raise EngineError(f"{browser} was not tried, for lack of time.", f"Set {VARIABLE} to it to try it alone.")
        return print_html(browser, "<!DOCTYPE html><body><p>Test</p></body>", left)


def print_html(browser: Path, html: str, seconds: float = _SECONDS_TO_PRINT) -> PdfReader:
    """Print a page, with a new profile that is then removed, and make sure that the PDF is of that page."""
    with tempfile.TemporaryDirectory(prefix="relgrowth-", ignore_cleanup_errors=True) as name:
        folder = Path(name).absolute()
        source, target, log = folder / "page.html", folder / "page.pdf", folder / "browser.log"
        source.write_text(_PROOF.join(html.rsplit("</body>", 1)), "utf-8")
        command = [str(browser), *_FLAGS, f"--user-data-dir={folder / 'profile'}", f"--print-to-pdf={target}"]
        if hasattr(os, "geteuid") and os.geteuid() == 0:  # The sandbox refuses to start as root.
            command.append("--no-sandbox")
        status = _wait(_start([*command, source.as_uri()], log), target, seconds)
        if not _is_whole(target):
            waited = f"printed nothing in {seconds:.0f} seconds"
            said = [printable(line[:300]) for line in log.read_text("utf-8", "replace").strip().splitlines()[-3:]]
            raise _refusal(browser, f"exited with status {status}, and printed nothing" if status else waited, said)
        reader = PdfReader(io.BytesIO(target.read_bytes()))
    if _END not in {name.removeprefix("/") for name in reader.named_destinations}:
        raise _refusal(browser, "printed a page that is not the document, such as its own error page")
    return reader


def _refusal(browser: Path, fault: str, said: Sequence[str] = ()) -> EngineError:
    if found := forbidding(browser):
        cause = f"{browser} {fault}. This computer has the policy {printable(listed(found))}, which can forbid it."
        return EngineError(cause, "Use --engine typst, which needs no browser.")
    advice = (
        "No policy that forbids it could be read here. DeveloperToolsAvailability, HeadlessModeEnabled, "
        f"PrintingEnabled and URLBlocklist each can. Use --engine typst, or set {VARIABLE} to another browser."
    )
    return EngineError(f"{browser} {fault}.", "\n".join([*said, advice]))


def _start(command: list[str], log: Path) -> "subprocess.Popen[bytes]":
    with log.open("wb") as output:
        try:
            return subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, start_new_session=True
            )
        except OSError as error:
            advice = f"Ask an administrator to allow it, or set {VARIABLE} to another browser."
            raise EngineError(f"{command[0]} could not be started: {error.strerror}.", advice) from error


def _wait(process: "subprocess.Popen[bytes]", target: Path, seconds: float) -> int | None:
    """Wait for the file, and return the exit status, or None if the browser had to be stopped.

    A launcher hands the work to another process and exits 0, so only another status ends the wait early. Some
    browsers stay open after they have printed.
    """
    deadline = time.monotonic() + seconds
    try:
        while not (process.poll() or _is_whole(target)) and time.monotonic() < deadline:
            time.sleep(0.05)
        with suppress(subprocess.TimeoutExpired):
            process.wait(_SECONDS_TO_EXIT * _is_whole(target))
        return process.poll()
    finally:
        if sys.platform != "win32":
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.wait()


def _is_whole(target: Path) -> bool:
    try:
        return target.read_bytes().rstrip().endswith(b"%%EOF")
    except OSError:
        return False
