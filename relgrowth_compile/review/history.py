"""A plan's record of changes, from git."""

import os
from collections.abc import Container, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.results.record import Record
from relgrowth_compile.review.causes import HEADLINES
from relgrowth_compile.review.change import FigureChange
from relgrowth_compile.review.compare import RESULT_FIGURES, figure_changes
from relgrowth_compile.review.git import Repository
from relgrowth_compile.review.sides import PlanFile, not_fetched
from relgrowth_compile.review.snapshot import MissingError, Snapshot
from relgrowth_compile.spec.diagnostics import Diagnostic, printable
from relgrowth_compile.spec.discovery import inputs_of

_MOST_COMMITS = 50
"""Each is compiled, so this bounds the time of a build."""
_SHOWN = (
    *RESULT_FIGURES,
    *HEADLINES,
    "outlook.acceptance_probability",
    "goals.goal_met",
    "tracking.flag",
    "tracking.through",
)


class HistoryRow(Record):
    commit: str | None
    """Null for changes that are not yet committed."""
    day: date | None
    subject: str
    revision: str | None
    compiles: bool
    first: bool
    """Whether there is no earlier revision to compare it with."""
    moves: tuple[FigureChange, ...]
    fetched: bool = True
    """False where this clone lacks a file that the revision reads."""


class History(Record):
    """The oldest revision is first."""

    rows: tuple[HistoryRow, ...]
    complete: bool
    """False for a shallow clone, or where only the latest commits are listed."""
    warnings: tuple[Diagnostic, ...] = ()
    """Each file that this clone lacks, with the command that gets it."""


class _Commit(NamedTuple):
    id: str | None
    day: date | None
    subject: str
    name: str = ""
    """The plan's name in it, if it changed the plan."""
    parent: str | None = None
    """The listed commit that it follows on its own branch."""


def history_of(path: Path, current: DerivedPlan) -> History:
    """List the commits that changed a plan, through its renames, or changed a base, log or narrative that it read."""
    repository = Repository.around(path)
    name = repository.relative(path)
    files = _revisions(repository, name)
    rows: list[HistoryRow] = []
    warnings, previous = [], None
    valid: dict[str | None, DerivedPlan | None] = {}
    for commit, file in reversed(list(files.items())[:_MOST_COMMITS]):
        side, previous = file.side(), valid.get(commit.parent)
        if lacking := not_fetched(side.errors):
            warnings.append(replace(lacking, severity="warning"))
        if commit.name or not _same(previous, side.derived) or (rows and not rows[-1].compiles):
            rows.append(_row(commit, previous, side.derived, fetched=not lacking))
        previous = valid[commit.id] = side.derived or previous
    written = PlanFile.on_disk(path).side().derived if current.plan.source.what_if else current
    if written and not _same(previous, written):
        rows.append(_row(_Commit(None, None, "Not yet committed"), previous, written))
    if what_if := current.plan.source.what_if:
        subject = printable("Not in the file:" + "".join(f" --set {assignment}" for assignment in what_if))
        rows.append(_row(_Commit(None, None, subject), written or previous, current))
    complete = len(files) <= _MOST_COMMITS and not repository.shallow
    return History(rows=tuple(rows), complete=complete, warnings=tuple(warnings))


def _revisions(repository: Repository, name: str) -> dict[_Commit, PlanFile]:
    """Return the plan's file in each commit that may have changed its meaning, with the newest first."""
    if not repository.find_commit("HEAD"):
        return {}
    graph = [
        row.split() for row in repository.run("rev-list", "--topo-order", "--parents", "HEAD").decode().splitlines()
    ]
    found, watched, seen = _commits(repository, [name], "--follow"), set[str](), set[str]()
    while True:
        files, inputs, was_named = {}, set[str](), name
        for key, parent in list(_lineage(graph, found).items())[-_MOST_COMMITS - 1 :]:
            commit = found.get(key) or _commits(repository, [], "-n1", key)[key]._replace(name="")
            was_named = commit.name or was_named
            snapshot = Snapshot(repository, key, key[:8])
            file = PlanFile.in_git(snapshot, was_named)
            if isinstance(file.error, MissingError):
                continue
            files[commit._replace(parent=parent and parent[:8])] = file
            if key not in seen:
                seen.add(key)
                reads = inputs_of(was_named, file.content, file.files)
                inputs.update(map(snapshot.tracked_as, (*reads.bases, *reads.named)))
        if not (fresh := sorted(path for path in inputs - watched if not path.startswith(("../", "/")))):
            return dict(reversed(files.items()))
        watched.update(fresh)
        found = {key: commit._replace(name="") for key, commit in _commits(repository, fresh).items()} | found


def _lineage(graph: list[list[str]], changes: Container[str]) -> dict[str, str | None]:
    """Give each change, and each merge that joins two lines of changes, the one that it follows. The oldest is first.

    `graph` has each commit and then its parents, with the newest first.
    """
    follows: dict[str, str | None] = {}
    held: dict[str, tuple[frozenset[str], str | None]] = {}
    for key, *parents in reversed(graph):
        lines = [held[parent] for parent in parents if parent in held] or [(frozenset(), None)]
        held[key] = max(lines, key=lambda line: len(line[0]))
        if key in changes or any(not line <= held[key][0] for line, _ in lines):
            follows[key] = lines[0][1]
            held[key] = frozenset({key}).union(*(line for line, _ in lines)), key
    return follows


def _same(old: DerivedPlan | None, new: DerivedPlan | None) -> bool:
    """Whether two revisions mean the same. A logo that one of them could not read does not count."""
    if not (old and new):
        return False
    same_files = all(old.files.get(path, digest) == digest for path, digest in new.files.items())
    return same_files and old.plan.data() == new.plan.data()


def _commits(repository: Repository, paths: Sequence[str], *options: str) -> dict[str, _Commit]:
    """Return the commits that changed any of some files, with the newest first. A copy's record begins with it."""
    layout = ("--no-show-signature", "--encoding=UTF-8", "--format=%x00%x01%H%x00%as%x00%s", "--name-status", "-z")
    commits = {}
    for entry in repository.run("log", f"-n{_MOST_COMMITS + 1}", *layout, *options, "--", *paths).split(b"\0\1")[1:]:
        key, day, subject, *fields = entry.split(b"\0")
        status, *names = [field for field in fields if field] or [b""]
        commits[key.decode()] = _Commit(
            key[:8].decode(),
            date.fromisoformat(day.decode()),
            printable(subject.decode(errors="replace")),
            os.fsdecode(b"".join(names[-1:])),
        )
        if "--follow" in options and status.strip().startswith(b"C"):
            break
    return commits


def _row(commit: _Commit, old: DerivedPlan | None, new: DerivedPlan | None, fetched: bool = True) -> HistoryRow:
    return HistoryRow(
        commit=commit.id,
        day=commit.day,
        subject=commit.subject,
        revision=new.plan.program.revision if new else None,
        compiles=new is not None,
        fetched=fetched,
        first=old is None,
        moves=tuple(move for move in figure_changes(old, new, {}) if new and move.path in _SHOWN),
    )
