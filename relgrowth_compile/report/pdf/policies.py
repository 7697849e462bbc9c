"""The managed settings that stop a browser from printing a file, read from where an administrator puts them."""

import json
import plistlib
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from xml.parsers.expat import ExpatError


class _Maker(NamedTuple):
    word: str
    """What the path of its program holds."""
    folders: tuple[str, ...]
    key: str
    domain: str


_MAKERS = (
    _Maker("edge", ("etc/opt/edge",), r"Microsoft\Edge", "com.microsoft.Edge"),
    _Maker("google", ("etc/opt/chrome",), r"Google\Chrome", "com.google.Chrome"),
    _Maker("chromium", ("etc/chromium", "etc/chromium-browser"), "Chromium", "org.chromium.Chromium"),
)
_ROOT = Path("/")


def _blocks_files(patterns: Any) -> bool:
    return isinstance(patterns, list) and any(item == "*" or str(item).lower().startswith("file:") for item in patterns)


_FORBIDS: dict[str, Callable[[Any], bool]] = {
    # A browser with no window prints through its developer tools.
    "DeveloperToolsAvailability": lambda value: value == 2,
    "HeadlessModeEnabled": lambda value: value == 0,
    "HeadlessMode": lambda value: value == 2,
    "PrintingEnabled": lambda value: value == 0,
    "URLBlocklist": _blocks_files,
}


def forbidding(browser: Path) -> list[str]:
    """Name each policy that may stop this browser, with its place. A program of no known make has every maker's."""
    makers = [maker for maker in _MAKERS if maker.word in str(browser).lower()] or _MAKERS
    return [
        f"{name}{'' if isinstance(settings[name], list) else f' = {json.dumps(settings[name])}'} in {place}"
        for maker in makers
        for place, settings in (*_in_files(maker), *_in_registry(maker))
        for name, forbids in _FORBIDS.items()
        if name in settings and forbids(settings[name])
    ]


def _in_files(maker: _Maker) -> Iterator[tuple[str, Mapping[str, Any]]]:
    patterns = [f"{folder}/policies/managed/*" for folder in maker.folders]
    for pattern in (*patterns, f"Library/Managed Preferences/**/{maker.domain}.plist"):
        for path in sorted(_ROOT.glob(pattern)):
            with suppress(OSError, ValueError, ExpatError):
                settings = (plistlib.loads if path.suffix == ".plist" else json.loads)(path.read_bytes())
                yield str(path), settings if isinstance(settings, dict) else {}


def _in_registry(maker: _Maker) -> Iterator[tuple[str, Mapping[str, Any]]]:
    if sys.platform == "win32":
        import winreg

        def values(hive: str, path: str) -> dict[str, Any]:
            with suppress(OSError), winreg.OpenKey(getattr(winreg, hive), path) as key:
                return dict(winreg.EnumValue(key, index)[:2] for index in range(winreg.QueryInfoKey(key)[1]))
            return {}

        path = rf"SOFTWARE\Policies\{maker.key}"
        for hive in ("HKEY_LOCAL_MACHINE", "HKEY_CURRENT_USER"):
            blocked = list(values(hive, rf"{path}\URLBlocklist").values())
            yield rf"{hive}\{path}", values(hive, path) | {"URLBlocklist": blocked}
    yield from ()
