"""Files as they stood in one commit, as a checkout would show them: through links, submodules and Git LFS."""

import os
import posixpath
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

from relgrowth_compile.review.git import Entry, Repository
from relgrowth_compile.spec.files import (
    LfsPointer,
    NotFetchedError,
    UnreadableError,
    outside,
    read_bytes,
    relative_name,
    too_large,
)

_MOST_LINKS = 20
"""More than this is taken for a loop."""


class MissingError(UnreadableError):
    """The commit has no such file."""

    def __init__(self) -> None:
        super().__init__("there is no such file in this revision", "check the name, and that it was committed")


class Listing(NamedTuple):
    files: set[str]
    links: set[str]
    submodules: dict[str, str]
    """The commit of each."""
    lacking: dict[str, NotFetchedError]
    """The submodules whose files cannot be listed."""


class _Place(NamedTuple):
    """An entry, and the repository that holds it: the top one, or the submodule at `mount`."""

    entry: Entry
    path: str
    repository: Repository
    commit: str
    mount: str = ""

    @property
    def git(self) -> str:
        return f'git -C "{self.mount}"' if self.mount else "git"


@dataclass(frozen=True)
class Snapshot:
    repository: Repository
    commit: str
    revision: str
    """Its name for messages."""

    def read(self, path: str, limit: int) -> bytes:
        """Return a file of at most `limit` bytes, or raise UnreadableError."""
        place = self._find(path)
        content = self._blob(place, limit)
        pointer = LfsPointer.of(content)
        if (pointer.size if pointer else len(content)) > limit:
            raise too_large(limit)
        if not pointer:
            return content
        stored = place.repository.lfs_objects / pointer.oid[:2] / pointer.oid[2:4] / pointer.oid
        if not stored.is_file() or stored.stat().st_size != pointer.size:
            reason = "it is in Git LFS, and this clone has not fetched it"
            raise NotFetchedError(reason, f"run: {place.git} lfs fetch origin {place.commit}")
        return read_bytes(stored, limit)

    def tracked_as(self, path: str) -> str:
        """Return the path at which the top repository records a file's changes."""
        try:
            place = self._find(path)
        except UnreadableError:
            return path
        above = (name for name in self._entries(self._top, "-r") if f"{place.mount}/".startswith(f"{name}/"))
        return next(above) if place.mount else place.path

    def folder_at(self, path: str) -> str | None:
        """Return the folder that a path leads to."""
        try:
            place = self._follow(path)
        except UnreadableError:
            return None
        return place.path if place.entry.kind != "file" else None

    def listing(self) -> Listing:
        """List every file, with those of each submodule that this clone holds."""
        listing, pending = Listing(set(), set(), {}, {}), [self._top]
        while pending:
            place = pending.pop()
            for name, entry in self._entries(place, "-r").items():
                path = posixpath.join(place.path, name)
                if entry.kind == "link":
                    listing.links.add(path)
                if entry.kind != "submodule":
                    listing.files.add(path)
                    continue
                listing.submodules[path] = entry.oid
                try:
                    pending.append(self._enter(place._replace(entry=entry, path=path)))
                except NotFetchedError as error:
                    listing.lacking[path] = error
        return listing

    @property
    def _top(self) -> _Place:
        return _Place(Entry("040000", self.commit), "", self.repository, self.commit)

    def _find(self, path: str) -> _Place:
        if (place := self._follow(path)).entry.kind != "file":
            raise MissingError
        return place

    def _follow(self, path: str) -> _Place:
        trail, parts, links = [self._top], path.split("/"), 0
        while parts:
            part, place = parts.pop(0), trail[-1]
            if part == ".." and len(trail) == 1:
                raise outside()
            if part in ("", ".", ".."):
                trail = trail[:-1] if part == ".." else trail
                continue
            place = self._child(self._enter(place) if place.entry.kind == "submodule" else place, part)
            if place.entry.kind != "link":
                trail.append(place)
            elif (links := links + 1) > _MOST_LINKS:
                raise UnreadableError("its path cannot be followed", "name a plain file beside the plan")
            else:
                parts = [*relative_name(os.fsdecode(self._blob(place, 4096))).split("/"), *parts]
        return trail[-1]

    def _child(self, folder: _Place, name: str) -> _Place:
        """Find a name as it is written, or else as Windows and macOS would, in any letter case."""
        entries = self._entries(folder) if folder.entry.kind == "folder" else {}
        matches = [name] if name in entries else [other for other in entries if _folded(other) == _folded(name)]
        if len(matches) != 1:
            raise MissingError
        return folder._replace(entry=entries[matches[0]], path=posixpath.join(folder.path, matches[0]))

    def _enter(self, place: _Place) -> _Place:
        commit, path = place.entry.oid, place.path
        if repository := place.repository.submodule(path.removeprefix(place.mount).lstrip("/"), commit):
            return _Place(Entry("040000", commit), path, repository, commit, path)
        folder, command = self.repository.root / path, "git submodule update --init --recursive"
        if (folder / ".git").exists():
            command = f'git -C "{path}" fetch origin {commit}'
        elif not folder.is_dir():
            command = f"git checkout {self.commit} && {command} && git checkout -"
        raise NotFetchedError(f"this clone lacks commit {commit[:8]} of the submodule {path}", f"run: {command}")

    def _entries(self, place: _Place, *options: str) -> dict[str, Entry]:
        if (entries := place.repository.tree(place.entry.oid, *options)) is None:
            raise _not_in_clone(place)
        return entries

    def _blob(self, place: _Place, limit: int) -> bytes:
        if (content := place.repository.blob(place.entry.oid, limit)) is None:
            raise _not_in_clone(place)
        return content


@dataclass(frozen=True)
class RevisionFolder:
    """The files around a plan, as they stood in the plan's own commit."""

    snapshot: Snapshot
    folder: str

    def read(self, name: str, limit: int) -> bytes:
        return self.snapshot.read(posixpath.join(self.folder, relative_name(name)), limit)

    def label(self, name: str) -> str:
        return f"{self.snapshot.revision}:{posixpath.normpath(posixpath.join(self.folder, name))}"


def _not_in_clone(place: _Place) -> NotFetchedError:
    reason = "this clone is partial or damaged, and git could not get it"
    return NotFetchedError(reason, f"run: {place.git} fetch --refetch --no-filter origin")


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
