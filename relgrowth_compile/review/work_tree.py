"""Comparing every plan in a work tree with a revision. No plan is passed over because it could not be read."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import partial
from pathlib import Path
from typing import NamedTuple, NoReturn

from relgrowth_compile.review.change import Review
from relgrowth_compile.review.compare import Side, change_between
from relgrowth_compile.review.git import Checkout, Repository
from relgrowth_compile.review.sides import PlanFile, is_under, not_compared, overlaps, require_fetched, shortest_name
from relgrowth_compile.review.snapshot import Listing, Snapshot
from relgrowth_compile.spec.discovery import Catalog, has_plan_suffix, head_of, is_searched
from relgrowth_compile.spec.files import UPDATE_SUBMODULES, Folder, NotFetchedError, UnreadableError, unreadable


@dataclass(frozen=True)
class Scope:
    places: list[str]
    committed: set[str]
    present: set[str]

    @staticmethod
    def of(snapshot: Snapshot, paths: Sequence[Path], listing: Listing, present: set[str]) -> "Scope":
        """A link brings its folder into the review. If it led elsewhere before, what it holds is compared by name."""
        root = snapshot.repository.root
        scope = Scope([snapshot.repository.relative(path) for path in paths] or ["."], set(listing.files), set(present))
        typed = [name for path in paths if (name := _as_typed(root, path))] or scope.places[:]
        for link in sorted(listing.links | {name for name in present if (root / name).is_symlink()}):
            if not overlaps(link, typed):
                continue
            places = [link] if is_under(link, typed) else [place for place in typed if is_under(place, [link])]
            was, now = snapshot.folder_at(link), real_name(root, link) if (root / link).is_dir() else None
            if was and was != now and (now or not is_under(was, typed)):
                scope.places.extend(places)
                scope.committed.update(_moved(listing.files, was, link))
                scope.present.update(_moved(present, now, link) if now else ())
            elif now:
                scope.places.extend(now + place[len(link) :] for place in places)
        return scope


def real_name(root: Path, name: str) -> str:
    """Return the path that a name in the work tree leads to."""
    return shortest_name(os.path.realpath(root / name), str(root)).replace(os.sep, "/")


def _as_typed(root: Path, path: Path) -> str | None:
    """Name a path from the top of the repository, without following the links within it."""
    whole = Path(os.path.normpath(path.absolute()))
    top = next((place for place in reversed((whole, *whole.parents)) if place.resolve() == root), None)
    return whole.relative_to(top).as_posix() if top else None


def _moved(names: Iterable[str], folder: str, link: str) -> list[str]:
    return [link + name[len(folder) :] for name in names if name.startswith(f"{folder}/")]


_SAME_FILE = 0.6
"""The share of lines that a new file must have in common with a vanished one, to be its new name."""


class _Traits(NamedTuple):
    program: tuple[str, str] | None
    """Its program and metric."""
    keys: list[str]
    """Its keys and values, with those of its bases."""
    lines: list[bytes]

    @staticmethod
    def of(file: PlanFile, side: Side) -> "_Traits":
        if not side.derived:
            return _Traits(None, [], file.content.splitlines())
        plan = side.derived.plan
        keys = json.dumps(plan.data(), indent=0, default=str).splitlines()
        return _Traits((plan.program.name, plan.requirement.metric), keys, file.content.splitlines())


def renames(gone: Mapping[str, tuple[PlanFile, Side]], come: Mapping[str, tuple[PlanFile, Side]]) -> dict[str, str]:
    """Return the old name of each new file that has one.

    Every new plan for a vanished plan's program and metric is compared with it, so that an archived copy cannot stand
    in for its successor. A plan that moves to where `check` does not search has no new name.
    """
    old, new = ({name: _Traits.of(*both) for name, both in files.items()} for files in (gone, come))
    pairs = []
    for was, before in old.items():
        for name, after in new.items():
            namesake = before.program is not None and before.program == after.program
            text = SequenceMatcher(None, before.lines, after.lines).ratio()
            if (namesake or text >= _SAME_FILE) and (is_searched(name) or not is_searched(was)):
                meaning = SequenceMatcher(None, before.keys, after.keys).ratio()
                pairs.append((namesake, meaning, text, SequenceMatcher(None, was, name).ratio(), name, was))
    pairs.sort(reverse=True)
    found: dict[str, str] = {}
    for *_, name, was in pairs:
        if name not in found and was not in found.values():
            found[name] = was
    for namesake, *_, name, was in pairs:
        if namesake:
            found.setdefault(name, was)
    return found


class _Plans(NamedTuple):
    old: dict[str, PlanFile]
    new: dict[str, PlanFile]
    elsewhere: dict[str, PlanFile]
    """The vanished plans outside the scope, which may have moved into it."""
    reads: set[str]
    """Every path that the plans read, on either side."""


def review_tree(base: str, paths: Sequence[Path]) -> Review:
    """Compare with a revision the plans in the work tree, or those that are under `paths` or read a file there."""
    repository = Repository.reviewing(paths[0] if paths else Path())
    snapshot, checkout = Snapshot(repository, repository.commit(base), base), Checkout().add(repository)
    listing = _listing(snapshot, checkout)
    scope = Scope.of(snapshot, paths, listing, checkout.files)
    _require_submodules(listing, checkout, scope.places)
    for path, place in zip(paths, scope.places, strict=False):
        if not path.exists() and not any(is_under(name, [place]) for name in scope.committed):
            raise unreadable(str(path), UnreadableError(f"it is neither here nor in {base}", "check the name"))
    plans = _plan_files(snapshot, scope)
    _require_current(listing, checkout, plans.reads)
    arrived = plans.new.keys() - plans.old.keys()
    old = plans.old | (plans.elsewhere if arrived else {})
    before, after = ({name: file.side() for name, file in files.items()} for files in (old, plans.new))
    require_fetched(error for side in (*after.values(), *before.values()) for error in side.errors)
    moved = renames(_only(old, before, old.keys() - plans.new.keys()), _only(plans.new, after, arrived))
    changes = [
        change_between(before.get(moved.get(name, name)), after.get(name), renamed=name in moved)
        for name in sorted((plans.old.keys() - moved.values()) | plans.new.keys())
    ]
    listed = tuple(change for change in changes if change.status != "unchanged")
    return Review(plans=listed, unchanged=len(changes) - len(listed))


def _only(
    files: Mapping[str, PlanFile], sides: Mapping[str, Side], names: set[str]
) -> dict[str, tuple[PlanFile, Side]]:
    return {name: (files[name], sides[name]) for name in names}


def _listing(snapshot: Snapshot, checkout: Checkout) -> Listing:
    """List a revision's files, but for those of submodules that are not checked out."""
    try:
        listing = snapshot.listing()
    except NotFetchedError as error:
        _stop(snapshot.revision, error)
    return listing._replace(files={name for name in listing.files if not is_under(name, list(checkout.absent))})


def _require_submodules(listing: Listing, checkout: Checkout, places: list[str]) -> None:
    """A submodule in scope that may have changed must be here on both sides."""
    absent = NotFetchedError("this submodule is not checked out", UPDATE_SUBMODULES)
    for path, reason in (listing.lacking | dict.fromkeys(checkout.absent, absent)).items():
        if overlaps(path, places) and listing.submodules.get(path) != checkout.absent.get(path):
            _stop(path, reason)


def _require_current(listing: Listing, checkout: Checkout, reads: set[str]) -> None:
    """The work tree must hold what the plans read, and not a submodule that was left at the old revision."""
    if sparse := sorted(reads & checkout.sparse):
        _stop(sparse[0], NotFetchedError("a sparse checkout leaves it out", "run: git sparse-checkout disable"))
    for path, commit in checkout.displaced.items():
        if commit == listing.submodules.get(path) and any(is_under(name, [path]) for name in reads):
            _stop(path, NotFetchedError("this submodule is still at its old commit", UPDATE_SUBMODULES))


def _plan_files(snapshot: Snapshot, scope: Scope) -> _Plans:
    root, places = snapshot.repository.root, scope.places
    listed = {name.casefold() for name in scope.present}
    unlisted = (name for name in (*filter(has_plan_suffix, scope.committed), *places) if name.casefold() not in listed)
    present = scope.present | {name for name in unlisted if (root / name).is_file()}

    def may_be_plan(name: str) -> bool:
        return has_plan_suffix(name) or name in places

    heads = ((name, head_of(root / name)) for name in filter(may_be_plan, present))
    now = Catalog(heads, lambda name: Folder((root / name).parent), partial(real_name, root))
    plans_now = set(now.plans())
    bases_now = {name for name in filter(has_plan_suffix, present - plans_now) if now.is_extended(name)}
    read = {
        name: PlanFile.in_git(snapshot, name)
        for name in filter(may_be_plan, scope.committed)
        if name in plans_now or name in bases_now or name not in present or is_under(name, places)
    }
    require_fetched(error for name, file in read.items() if is_under(name, places) for error in file.unread)
    then = Catalog(((name, file.content) for name, file in read.items()), lambda name: read[name].files)
    plans_then = set(then.plans())
    names, reads = set[str](), set[str]()
    for catalog, plans in ((now, plans_now), (then, plans_then)):
        for name in plans:
            if any(is_under(path, places) for path in catalog.reads(name)):
                names.add(name)
                reads |= catalog.reads(name)
    # A file that is a plan on either side is compiled on both, unless on the other it is empty or only a base.
    old = {
        name: file
        for name in names
        if (file := read.get(name)) and (file.error or (file.content.strip() and not then.is_partial_base(name)))
    }
    new = {
        name: PlanFile.on_disk(Path(shortest_name(str(root / name), str(Path.cwd().resolve()))))
        for name in names & present
        if not now.is_partial_base(name) and not (name not in old and then.is_extended(name) and now.lacks_keys(name))
    }
    elsewhere = {name: read[name] for name in plans_then - names - (present - bases_now)}
    return _Plans(old, new, elsewhere, reads)


def _stop(name: str, error: NotFetchedError) -> NoReturn:
    raise not_compared(unreadable(name, error).diagnostics[0])
