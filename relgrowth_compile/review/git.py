"""Reading files as they stood in a git revision."""

import os
import posixpath
import subprocess
from dataclasses import dataclass
from pathlib import Path

from relgrowth_compile.spec.diagnostics import SetupError, quoted
from relgrowth_compile.spec.files import UnreadableError, outside, relative_name, too_large


@dataclass(frozen=True)
class Repository:
    root: Path

    @staticmethod
    def around(path: Path) -> "Repository":
        """Find the work tree that holds a path, which need not exist any more."""
        folder = next(place for place in (path.absolute(), *path.absolute().parents) if place.is_dir())
        result = _run(folder, "rev-parse", "--show-toplevel")
        if result.returncode:
            raise SetupError(f"{folder} is not in a git work tree that can be read. Git says: {_complaint(result)}")
        return Repository(Path(os.fsdecode(result.stdout.rstrip(b"\r\n"))).resolve())

    def run(self, *arguments: str, stdin: bytes = b"") -> bytes:
        result = _run(self.root, *arguments, stdin=stdin)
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

    @property
    def shallow(self) -> bool:
        return self.run("rev-parse", "--is-shallow-repository").strip() == b"true"

    def find_commit(self, revision: str) -> str | None:
        result = _run(self.root, "rev-parse", "--verify", "--quiet", "--end-of-options", f"{revision}^{{commit}}")
        return None if result.returncode else result.stdout.decode().strip()

    def commit(self, revision: str) -> str:
        """Return a revision's commit, or raise SetupError with the way to get it."""
        if found := self.find_commit(revision):
            return found
        mend = "Check its spelling, or run: git fetch origin"
        if self.shallow:
            mend = 'This clone is shallow. Run: git fetch --unshallow origin "+refs/heads/*:refs/remotes/origin/*"'
        if self.find_commit(f"origin/{revision}"):
            mend = f"Did you mean origin/{revision}?"
        raise SetupError(f"git does not know the revision {quoted(revision)}. {mend}")

    def read(self, commit: str, path: str, limit: int) -> bytes:
        """Return a file of a commit, following links that stay in the repository."""
        query = os.fsencode(f"{commit}:{path}".replace("\n", " ") + "\n")
        answer = self.run("cat-file", "--batch-check", "--follow-symlinks", stdin=query).split(b"\n")[0].split()
        if answer[0] == b"symlink":
            raise outside()
        if len(answer) != 3 or answer[1] != b"blob" or not answer[2].isdigit():
            raise UnreadableError("there is no such file in this revision", "check the name, and that it was committed")
        if int(answer[2]) > limit:
            raise too_large(limit)
        return self.run("cat-file", "blob", answer[0].decode())


@dataclass(frozen=True)
class RevisionFolder:
    """The files around a plan, as they stood in the plan's own commit."""

    repository: Repository
    commit: str
    revision: str
    folder: str

    def read(self, name: str, limit: int) -> bytes:
        path = self._path(relative_name(name))
        if path.split("/")[0] == "..":
            raise outside()
        return self.repository.read(self.commit, path, limit)

    def label(self, name: str) -> str:
        return f"{self.revision}:{self._path(name)}"

    def _path(self, name: str) -> str:
        return posixpath.normpath(posixpath.join(self.folder, name))


def _run(folder: Path, *arguments: str, stdin: bytes = b"") -> subprocess.CompletedProcess[bytes]:
    try:
        return subprocess.run(["git", "--literal-pathspecs", *arguments], cwd=folder, input=stdin, capture_output=True)
    except OSError as error:
        raise SetupError("git cannot be run. Install it, and put it on the PATH.") from error


def _complaint(result: subprocess.CompletedProcess[bytes]) -> str:
    return " ".join(result.stderr.decode(errors="replace").split())
