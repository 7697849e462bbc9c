"""Importing an engine, and naming the cause when that fails."""

import contextlib
import importlib
import io
import re
from types import ModuleType

from relgrowth_compile.report.pdf import EngineError
from relgrowth_compile.spec.diagnostics import printable

_INSTALL_PANGO = """To install Pango:
  Debian, Ubuntu  sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora, RHEL    sudo dnf install pango
  macOS           brew install pango, and then
                  export DYLD_FALLBACK_LIBRARY_PATH="$(brew --prefix)/lib"
  Windows         install MSYS2, run `pacman -S mingw-w64-ucrt-x86_64-pango` in its shell, and
                  set WEASYPRINT_DLL_DIRECTORIES=C:\\msys64\\ucrt64\\bin"""
_CAUSES = (
    # Windows gives a loader's error as a number: 0x5 is access denied, 0x4ec group policy, 0x11c7 Application Control.
    (
        r"error 0x(5|4ec|11c7)\b|policy|access is denied|permission denied|failed to map segment",
        "this computer's security policy or file permissions block a library that it needs",
        "Ask an administrator to allow that file, or use another --engine.",
    ),
    (
        r"error 0xc1\b|not a valid Win32|wrong ELF class|incompatible architecture",
        "a library that it needs was built for another kind of processor",
        "Install Python and that library for the same architecture.",
    ),
    (
        r"error 0x7f\b|undefined symbol|symbol .*not found",
        "a library that it needs is of the wrong version",
        "Update Pango, and remove any older copy from the library search path.",
    ),
    (
        r"cannot load library '[^']*(pango|gobject|harfbuzz|fontconfig)",
        "the Pango library, or one that Pango needs, was not found",
        _INSTALL_PANGO,
    ),
    (r"^ModuleNotFoundError", "a Python package is missing", "Install relgrowth again, with its dependencies."),
)
"""A pattern in the error, its cause and the correction. The first that matches applies."""


def load_weasyprint() -> ModuleType:
    return _load("WeasyPrint")


def load_typst() -> ModuleType:
    return _load("Typst")


def _load(name: str) -> ModuleType:
    """Import an engine, or raise EngineError. Without Pango, WeasyPrint prints its own advice, which is held back."""
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            return importlib.import_module(name.lower())
    except Exception as error:
        raise _diagnosis(name, error) from error


def _diagnosis(name: str, error: Exception) -> EngineError:
    report = printable(" ".join(f"{type(error).__name__}: {error}".split()))
    for pattern, cause, advice in _CAUSES:
        if re.search(pattern, report, re.IGNORECASE):
            return EngineError(f"{name} did not load: {cause}.", f"{report}\n{advice}")
    return EngineError(f"{name} did not load: {report}", "Install relgrowth again in a new virtual environment.")
