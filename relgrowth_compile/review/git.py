"""Running git, and finding a repository's commits and objects."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from relgrowth_compile.spec.diagnostics import SetupError, quoted

_UNSHALLOW = 'This clone is shallow. Run: git fetch --unshallow origin "+refs/heads/*:refs/remotes/origin/*"'
_LOCATIONS = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY")
"""Git sets these for a hook or a difftool. They would lead a submodule's commands to the repository above it."""


class Entry(NamedTuple):
    """A file, link, folder or submodule in a tree."""

    mode: str
    oid: str

    @property
    def kind(self) -> str:
        return {"040000": "folder", "120000": "link", "160000": "submodule"}.get(self.mode, "file")


@dataclass(frozen=True)
class Repository:
    root: Path
    """The top of its work tree, or the store of a submodule that is not checked out."""
    nested: bool = False
    _trees: dict[str, dict[str, Entry]] = field(default_factory=dict, compare=False, repr=False)

    @staticmethod
    def around(path: Path) -> "Repository":
        """Find the work tree that holds a path, which need not exist any more."""
        folder = next(place for place in (path.absolute(), *path.absolute().parents) if place.is_dir())
        result = Repository(folder)._run("rev-parse", "--show-toplevel")
        if result.returncode:
            raise SetupError(f"{folder} is not in a git work tree that can be read. Git says: {_complaint(result)}")
        return Repository(_path(result.stdout).resolve())

    @staticmethod
    def reviewing(path: Path) -> "Repository":
        """Find the repository whose revisions are meant: for a path in a submodule, the one that the user is in."""
        repository = Repository.around(path)
        while not Path.cwd().resolve().is_relative_to(repository.root):
            above = repository.run("rev-parse", "--show-superproject-working-tree")
            if not above.strip() or not Path.cwd().resolve().is_relative_to(_path(above).resolve()):
                break
            repository = Repository(_path(above).resolve())
        return repository

    def run(self, *arguments: str) -> bytes:
        result = self._run(*arguments)
        if result.returncode:
            raise SetupError(f"git {arguments[0]} failed: {_complaint(result)}")
        return result.stdout

    def names(self, *arguments: str) -> list[str]:
        return [os.fsdecode(name) for name in self.run(*arguments).split(b"\0") if name]

    def relative(self, path: Path) -> str:
        """Return a path as git names it."""
        resolved = path.resolve() if path.is_dir() else path.absolute().parent.resolve() / path.name
        if not resolved.is_relative_to(self.root):
            raise SetupError(f"{path} lies outside the repository at {self.root}. Compare one repository at a time.")
        return resolved.relative_to(self.root).as_posix()

    def ignores(self, path: Path) -> bool:
        return bool(
            self.names("ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--", self.relative(path))
        )

    @property
    def shallow(self) -> bool:
        return self.run("rev-parse", "--is-shallow-repository").strip() == b"true"

    @cached_property
    def store(self) -> Path:
        """The .git folder that all of its work trees share."""
        return self.root / _path(self.run("rev-parse", "--git-common-dir"))

    @cached_property
    def lfs_objects(self) -> Path:
        return self.store / (os.fsdecode(self._run("config", "lfs.storage").stdout.strip()) or "lfs") / "objects"

    def find_commit(self, revision: str) -> str | None:
        result = self._run("rev-parse", "--verify", "--quiet", "--end-of-options", f"{revision}^{{commit}}")
        found = result.stdout.decode().strip()
        return found if found.isalnum() and not result.returncode else None

    def commit(self, revision: str) -> str:
        """Return a revision's commit, or raise SetupError with the way to get it. `A...` is where HEAD left A."""
        start, dots, end = revision.partition("...")
        if dots and end in ("", "HEAD"):
            result = self._run("merge-base", self.commit(start), self.commit("HEAD"))
            if result.returncode:
                raise SetupError(f"{quoted(start)} and HEAD have no commit in common.{f' {_UNSHALLOW}' * self.shallow}")
            return result.stdout.decode().strip()
        if found := self.find_commit(revision):
            return found
        mend = _UNSHALLOW if self.shallow else "Check its spelling, or run: git fetch --tags origin"
        if ".." in revision:
            mend = f"Name one revision, or write {revision.partition('..')[0]}... for the merge base with HEAD."
        elif self.find_commit(f"origin/{revision}"):
            mend = f"Did you mean origin/{revision}?"
        raise SetupError(f"git does not know the revision {quoted(revision)}. {mend}")

    def tree(self, oid: str, *options: str) -> dict[str, Entry] | None:
        """Return the entries of a tree or commit, or None where this clone lacks it."""
        if (key := " ".join((oid, *options))) not in self._trees:
            result = self._run("ls-tree", "-z", "--full-tree", *options, oid)
            if result.returncode:
                return None
            rows = (os.fsdecode(row).partition("\t") for row in result.stdout.split(b"\0") if row)
            self._trees[key] = {name: Entry(*facts.split()[::2]) for facts, _, name in rows}
        return self._trees[key]

    def blob(self, oid: str, limit: int) -> bytes | None:
        """Return up to one byte more than `limit` of a file, or None where this clone lacks it."""
        with self._start("cat-file", "blob", oid, errors=subprocess.DEVNULL) as process:
            assert process.stdout
            content: bytes = process.stdout.read(limit + 1)
        return content if len(content) > limit or not process.returncode else None

    def submodule(self, path: str, commit: str) -> "Repository | None":
        """Find the repository that holds a submodule's commit, even if it has since been moved or removed."""
        places = [self.root / path] * (self.root / path / ".git").exists()
        for folder, inner, files in os.walk(self.store / "modules"):
            if "HEAD" in files:
                places.append(Path(folder))
                inner.clear()
        candidates = (Repository(place, nested=True) for place in places)
        return next((repository for repository in candidates if repository.find_commit(commit)), None)

    def _run(self, *arguments: str) -> subprocess.CompletedProcess[bytes]:
        with self._start(*arguments) as process:
            output, complaint = process.communicate()
        return subprocess.CompletedProcess(arguments, process.returncode, output, complaint)

    @contextmanager
    def _start(self, *arguments: str, errors: int = subprocess.PIPE) -> Iterator["subprocess.Popen[bytes]"]:
        settings = {key: value for key, value in os.environ.items() if not (self.nested and key in _LOCATIONS)}
        stored = self.nested and not (self.root / ".git").exists()
        command = ["git", "--literal-pathspecs", *["--git-dir=.", "--work-tree=."] * stored, *arguments]
        try:
            process = subprocess.Popen(
                command, cwd=self.root, env=settings, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=errors
            )
        except OSError as error:
            raise SetupError("git cannot be run. Install it, and put it on the PATH.") from error
        with process:
            yield process


def _path(output: bytes) -> Path:
    return Path(os.fsdecode(output.rstrip(b"\r\n")))


def _complaint(result: subprocess.CompletedProcess[bytes]) -> str:
    return " ".join(result.stderr.decode(errors="replace").split())


@dataclass
class Checkout:
    files: set[str] = field(default_factory=set)
    sparse: set[str] = field(default_factory=set)
    """Files that a sparse checkout leaves out."""
    absent: dict[str, str] = field(default_factory=dict)
    """The commit of each submodule that is not checked out."""
    displaced: dict[str, str | None] = field(default_factory=dict)
    """The commit that each submodule is at, where that is not the one recorded for it."""

    def add(self, repository: Repository, folder: str = "") -> "Checkout":
        others = repository.names("ls-files", "-z", "--others", "--exclude-standard")
        self.files.update(folder + name for name in others)
        for facts, _, name in (row.partition("\t") for row in repository.names("ls-files", "-z", "-t", "--stage")):
            state, mode, oid, _ = facts.split()
            if mode == "160000" and (repository.root / name / ".git").exists():
                submodule = Repository(repository.root / name, nested=True)
                self.add(submodule, f"{folder}{name}/")
                if (head := submodule.find_commit("HEAD")) != oid:
                    self.displaced[folder + name] = head
            elif mode == "160000":
                self.absent[folder + name] = oid
            elif os.path.lexists(repository.root / name):
                self.files.add(folder + name)
            elif state == "S":
                self.sparse.add(folder + name)
        return self
