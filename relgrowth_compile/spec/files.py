"""Reading inputs, and the files that a plan names, without leaving its repository or folder; and replacing a plan."""

import os
import re
import shutil
import stat
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import NamedTuple, Protocol

from relgrowth_compile.spec.diagnostics import InputError, SetupError, file_error

_POINTER = re.compile(
    rb"version https://git-lfs\.github\.com/spec/v1\s+(?:ext-.*\s+)*oid sha256:([0-9a-f]{64})\s+size (\d{1,20})\s*"
)
_PAUSES = (0.05, 0.2)
"""Seconds between attempts to replace a file. On Windows a virus scanner holds each new file briefly."""
UPDATE_SUBMODULES = "run: git submodule update --init --recursive"


class UnreadableError(Exception):
    """A file cannot or may not be read."""

    code = "unreadable"

    def __init__(self, reason: str, mend: str) -> None:
        super().__init__(reason, mend)
        self.reason, self.mend = reason, mend


class NotFetchedError(UnreadableError):
    """A file belongs to the repository, but this clone does not hold it. `mend` gives the command that gets it."""

    code = "not-fetched"


class LfsPointer(NamedTuple):
    """What Git LFS stores in place of a file."""

    oid: str
    size: int

    @staticmethod
    def of(content: bytes) -> "LfsPointer | None":
        match = _POINTER.fullmatch(content) if len(content) < 1024 else None
        return LfsPointer(match[1].decode(), int(match[2])) if match else None


class Files(Protocol):
    """The place that a plan's own files come from: a folder, or a git revision."""

    def read(self, name: str, limit: int) -> bytes:
        """Return a file of at most `limit` bytes, named relative to the plan, or raise UnreadableError."""

    def label(self, name: str) -> str:
        """Return the name to show for that file in a diagnostic."""


@dataclass(frozen=True)
class Folder:
    """The files around a plan on disk."""

    path: Path

    def read(self, name: str, limit: int) -> bytes:
        folder = self.path.resolve()
        root = root_of(folder)
        try:
            target = (folder / relative_name(name)).resolve()
        except (OSError, RuntimeError) as error:
            raise UnreadableError("its path cannot be followed", "name a plain file beside the plan") from error
        if not target.is_relative_to(root) or ".git" in (part.lower() for part in target.relative_to(root).parts):
            raise outside()
        if not os.path.lexists(target) and any(map(target.is_relative_to, empty_submodules(root))):
            raise NotFetchedError("its submodule is not checked out", UPDATE_SUBMODULES)
        return read_bytes(target, limit)

    def label(self, name: str) -> str:
        return str(self.path / name)


def root_of(folder: Path) -> Path:
    """Return the top of the repository that holds a resolved folder, or else the folder."""
    return next((parent for parent in (folder, *folder.parents) if (parent / ".git").exists()), folder)


def top_of(folder: Path) -> Path:
    """Return the top of the repository that holds a resolved folder or, for a submodule, of the one that uses it."""
    root = root_of(folder)
    return top_of(above) if root in _submodules(above := root_of(root.parent)) and above != root else root


def empty_submodules(root: Path) -> list[Path]:
    return [path for path in _submodules(root) if not (path / ".git").exists()]


def _submodules(root: Path) -> list[Path]:
    with suppress(OSError):
        paths = re.findall(r"^\s*path\s*=\s*(.*\S)", (root / ".gitmodules").read_text("utf-8", "replace"), re.MULTILINE)
        return [root / path for path in paths]
    return []


def relative_name(name: str) -> str:
    """Return a file name with forward slashes. Absolute paths, drives and addresses are refused."""
    if PureWindowsPath(name).anchor or "://" in name:
        raise outside()
    return name.replace("\\", "/")


def outside() -> UnreadableError:
    return UnreadableError(
        "it lies outside the plan's repository or folder", "copy it beside the plan, and name it by a relative path"
    )


def too_large(limit: int) -> UnreadableError:
    return UnreadableError(f"it is larger than the limit of {limit:,} bytes", "check that it is the right file")


def read_bytes(path: Path, limit: int) -> bytes:
    """Read a file of at most `limit` bytes."""
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise UnreadableError("it is a folder", "name a file in it")
        with path.open("rb") as stream:
            content = stream.read(limit + 1)
    except FileNotFoundError as error:
        raise UnreadableError("there is no such file", _where_to_look(path)) from error
    except OSError as error:
        raise UnreadableError(str(error.strerror).lower(), "check the path and your access to it") from error
    pointer = LfsPointer.of(content)
    if (pointer.size if pointer else len(content)) > limit:
        raise too_large(limit)
    if pointer:
        raise NotFetchedError("it is a Git LFS pointer, not the file itself", "run: git lfs pull")
    return content


def _where_to_look(path: Path) -> str:
    with suppress(OSError):
        for other in path.parent.iterdir():
            if other.name != path.name and other.name.casefold() == path.name.casefold():
                return f"write {other.name}: letter case counts on this system"
    return "check the name and the folder"


def read_input(path: Path, limit: int) -> bytes:
    """Read a file that the user named, or raise InputError."""
    try:
        return read_bytes(path, limit)
    except UnreadableError as error:
        raise unreadable(str(path), error) from error


def unreadable(name: str, error: UnreadableError) -> InputError:
    return file_error(name, error.code, f"cannot read this file: {error.reason}", error.mend)


class ChangedOnDiskError(Exception):
    """A file is no longer as it was read."""


def obstacle_to_writing(path: Path) -> str | None:
    """Say why a file cannot be written, where that is known without trying."""
    target = Path(os.path.realpath(path))
    if not os.path.isdir(target.parent):  # noqa: PTH112 (Path.is_dir raises where access is denied.)
        return f"cannot write {path}: there is no folder {target.parent}. Make it first."
    with suppress(OSError):
        mode = target.stat().st_mode
        if not stat.S_ISREG(mode):
            return f"cannot write {path}: it is not a plain file. Name a plan's file."
        if not (mode & 0o222 and os.access(target, os.W_OK)):
            return f"cannot write {path}: it is read-only. Allow writing in its properties, or edit a copy."
    return None


def replace_file(path: Path, was: bytes | None, content: bytes) -> None:
    """Put `content` in a file's place in one step, if the file still holds `was`, or is still absent for None.

    A symbolic link is followed, and the file keeps its permissions. Raises ChangedOnDiskError or SetupError.
    """
    if obstacle := obstacle_to_writing(path):
        raise SetupError(obstacle)
    target = Path(os.path.realpath(path))
    staged = temporary_beside(target)

    def check_unchanged() -> None:
        if (target.read_bytes() if target.exists() else None) != was:
            raise ChangedOnDiskError

    try:
        with staged.open("xb") as stream:
            _copy_access(target, staged)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        move_over(staged, target, check_unchanged)
    except OSError as error:
        mend = "Close any program that has it open, and check your access to its folder and the free space."
        raise SetupError(f"cannot write {path}: {str(error.strerror).lower()}. {mend}") from error
    finally:
        with suppress(OSError):
            staged.unlink()


def temporary_beside(path: Path) -> Path:
    return path.with_name(f".relgrowth-{os.urandom(6).hex()}.tmp")


def move_over(source: Path, target: Path, check: Callable[[], None] = lambda: None) -> None:
    """Put one file in another's place, trying again while it is held. `check` is called before each attempt."""
    for pause in _PAUSES:
        check()
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    check()
    source.replace(target)


def _copy_access(source: Path, target: Path) -> None:
    """Give a file another's mode, and its group and owner where the system allows that."""
    with suppress(FileNotFoundError):
        state = source.stat()
        for owner in ((-1, state.st_gid), (state.st_uid, -1)) if hasattr(os, "chown") else ():
            with suppress(OSError):
                os.chown(target, *owner)
        with suppress(PermissionError):  # Some network drives have no modes.
            shutil.copymode(source, target)
