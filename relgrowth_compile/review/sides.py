"""The sides of a review: a plan's file, on disk or in a commit, and the names that people give it."""

import os
import posixpath
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType

from relgrowth_compile.compiler.loading import parse_to_compare
from relgrowth_compile.review.change import Review
from relgrowth_compile.review.compare import Side, change_between
from relgrowth_compile.review.git import Repository
from relgrowth_compile.review.snapshot import MissingError, RevisionFolder, Snapshot
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.decoding import skim
from relgrowth_compile.spec.diagnostics import Diagnostic, InputError, SetupError, printable
from relgrowth_compile.spec.discovery import inputs_of
from relgrowth_compile.spec.files import Files, Folder, NotFetchedError, UnreadableError, read_bytes, unreadable


def split_revision(
    name: str, exists: Callable[[str], bool] = os.path.lexists, system: ModuleType = os.path
) -> tuple[str, str] | None:
    """Split `REV:path`, or return None for a file on disk.

    On Windows `C:plan.yaml` could also be plan.yaml in the current folder of drive C. It is read as revision C,
    because the other reading would compare a file with itself.
    """
    revision, colon, path = name.partition(":")
    if not colon or system.isabs(name) or (exists(name) and not system.splitdrive(name)[0]):
        return None
    return revision, path.replace("\\", "/")


def shortest_name(path: str, start: str, system: ModuleType = os.path) -> str:
    """Name an absolute path from the folder `start`, or in full where it is on another drive."""
    try:
        return str(system.relpath(path, start))
    except ValueError:
        return path


def is_under(name: str, places: Sequence[str]) -> bool:
    """Whether a path, as git names it, is one of `places` or lies in one. Letter case does not count."""
    return any(place == "." or f"{name}/".casefold().startswith(f"{place}/".casefold()) for place in places)


def overlaps(folder: str, places: Sequence[str]) -> bool:
    """Whether a folder lies in one of `places`, or holds one."""
    return is_under(folder, places) or any(is_under(place, [folder]) for place in places)


_BANNER = re.compile(r"""^[^#\n]{0,200}?\bbanner"?:[ \t"']+([^"'#},\n]{1,120})""", re.MULTILINE | re.IGNORECASE)


@dataclass(frozen=True)
class PlanFile:
    """A plan's bytes and the place that its own files come from, or the reason that it cannot be read."""

    name: str
    files: Files
    content: bytes = b""
    error: UnreadableError | None = None

    @staticmethod
    def on_disk(path: Path) -> "PlanFile":
        try:
            return PlanFile(str(path), Folder(path.parent), read_bytes(path, limits.PLAN_BYTES))
        except UnreadableError as error:
            return PlanFile(str(path), Folder(path.parent), error=error)

    @staticmethod
    def in_git(snapshot: Snapshot, path: str) -> "PlanFile":
        name, folder = f"{snapshot.revision}:{path}", RevisionFolder(snapshot, posixpath.dirname(path))
        try:
            return PlanFile(name, folder, snapshot.read(path, limits.PLAN_BYTES))
        except UnreadableError as error:
            return PlanFile(name, folder, error=error)

    @property
    def unread(self) -> tuple[Diagnostic, ...]:
        return unreadable(self.name, self.error).diagnostics if self.error else ()

    def side(self, changes: Sequence[str] = ()) -> Side:
        """Compile it. A side that is made with `changes` says so in its name."""
        if self.error:
            return Side(self.name, None, self.unread)
        try:
            side = Side.of(parse_to_compare(self.content, self.name, self.files, changes))
        except InputError as error:
            side = Side(self.name, None, error.diagnostics, self._banner())
        return replace(side, file=" --set ".join([side.file, *changes]))

    def _banner(self) -> str | None:
        """Find the marking of a plan that does not compile, or of its bases, because its errors will quote them."""
        contents = [self.content]
        for base in inputs_of("", self.content, self.files).bases:
            try:
                contents.append(self.files.read(base, limits.PLAN_BYTES))
            except UnreadableError:
                break
        found = next(filter(None, (_BANNER.search(skim(content)) for content in contents)), None)
        return found[1].strip() if found else None


def not_fetched(errors: Iterable[Diagnostic]) -> Diagnostic | None:
    return next((error for error in errors if error.code == NotFetchedError.code), None)


def require_fetched(errors: Iterable[Diagnostic]) -> None:
    """Stop where this clone lacks a file. That says nothing about the plan, so it must not be reported as its fault."""
    if error := not_fetched(errors):
        raise not_compared(error)


def not_compared(error: Diagnostic) -> SetupError:
    return SetupError(printable(f"not compared. {error.file}: {error.message}. To get it, {error.mend}"))


def review_pair(old: str, new: str, changes: Sequence[str] = ()) -> Review:
    """Compare two files. Either may be the null device, for a plan that is added or deleted.

    `changes` are `PATH=VALUE` texts for the new side.
    """
    old_file, new_file = _named(old), _named(new)
    if not (old_file or new_file):
        raise SetupError("both sides are empty. Name at least one plan.")
    if unread := [error for file in (old_file, new_file) if file for error in file.unread]:
        require_fetched(unread)
        raise InputError(unread)
    before, after = old_file.side() if old_file else None, new_file.side(changes) if new_file else None
    require_fetched(error for side in (before, after) if side for error in side.errors)
    return Review(plans=(change_between(before, after),))


def _named(name: str) -> PlanFile | None:
    if name.lower() in ("/dev/null", "nul"):
        return None
    if not (parts := split_revision(name)):
        return PlanFile.on_disk(Path(name))
    (revision, path), repository = parts, Repository.around(Path())
    snapshot = Snapshot(repository, repository.commit(revision), revision)
    # Git names a file from the top of the repository, but people also name it from where they stand.
    if not path.startswith(("./", "../")) and not isinstance(
        (file := PlanFile.in_git(snapshot, path)).error, MissingError
    ):
        return file
    return PlanFile.in_git(snapshot, repository.relative(Path(path)))
