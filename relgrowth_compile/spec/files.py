"""Reading inputs, and the files that a plan names, without leaving its repository or folder."""

import stat
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Protocol

from relgrowth_compile.spec.diagnostics import InputError, file_error


class UnreadableError(Exception):
    """A file cannot or may not be read."""

    def __init__(self, reason: str, mend: str) -> None:
        super().__init__(reason, mend)
        self.reason, self.mend = reason, mend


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
        root = next((parent for parent in (folder, *folder.parents) if (parent / ".git").exists()), folder)
        try:
            target = (folder / relative_name(name)).resolve()
        except (OSError, RuntimeError) as error:
            raise UnreadableError("its path cannot be followed", "name a plain file beside the plan") from error
        if not target.is_relative_to(root) or ".git" in (part.lower() for part in target.relative_to(root).parts):
            raise outside()
        return read_bytes(target, limit)

    def label(self, name: str) -> str:
        return str(self.path / name)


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
        raise UnreadableError("there is no such file", "check the name and the folder") from error
    except OSError as error:
        raise UnreadableError(str(error.strerror).lower(), "check the path and your access to it") from error
    if len(content) > limit:
        raise too_large(limit)
    return content


def read_input(path: Path, limit: int) -> bytes:
    """Read a file that the user named, or raise InputError."""
    try:
        return read_bytes(path, limit)
    except UnreadableError as error:
        raise unreadable(str(path), error) from error


def unreadable(name: str, error: UnreadableError) -> InputError:
    return file_error(name, "unreadable", f"cannot read this file: {error.reason}", error.mend)
