"""Finding plans among other YAML and JSON: which files are plans, which are only bases, and what each reads."""

import os
import posixpath
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from relgrowth_compile.spec import limits
from relgrowth_compile.spec.decoding import skim
from relgrowth_compile.spec.diagnostics import InputError
from relgrowth_compile.spec.files import Files, Folder, LfsPointer, top_of
from relgrowth_compile.spec.paths import dig

SUFFIXES = (".yaml", ".yml", ".json")
_KEY = re.compile(r"""(?:^[ \t]*-?|[{,])[ \t]*["'“]?([a-z_$][a-z_ -]{2,23})["'”]?[ \t]*:""", re.MULTILINE)
_COMMENT = re.compile(r"^[ \t]*#.*", re.MULTILINE)
_EXTENDS_FILE = re.compile(r"""(?m)^extends *:|\bextends["'”]?[ \t]*:\s*[^\n{\[]{0,300}?\.(?:ya?ml|json)\b""")
_MISTYPED_EXTENDS = re.compile(r"(?m)^ex[tends]{3,6}[ \t]*[:=]?[ \t]*\S.{0,300}\.(?:ya?ml|json)\b")
_ONLY_OURS = {"initial_mtbf", "initial_reliability", "management_strategy", "fix_effectiveness", "potential_ratio"}
"""With these, two sections are enough to show a variant that has lost its `extends`."""
_CORE = {"program", "requirement", "growth", "phases"}
_SECTIONS = _CORE | {
    "spec_version",
    "demonstration",
    "actuals",
    "rationale",
    "risk",
    "uncertainty",
    "subsystems",
    "costs",
    "document",
}
_OUTPUTS = {"derived_version", "diff_version", "$schema"}
_ESSENTIAL = (
    *({key} for key in (*_CORE, "spec_version", "name", "management_strategy", "fix_effectiveness")),
    {"mtbf", "reliability"},
    {"initial_mtbf", "initial_reliability", "potential_ratio", "design_margin"},
)


def has_plan_suffix(name: str) -> bool:
    return name.lower().endswith(SUFFIXES)


class Skimmed(NamedTuple):
    """What a file's keys show. It is not parsed, so that a broken plan still counts."""

    is_plan: bool
    extends: bool
    is_whole: bool
    """Whether it has each key that a plan must have."""

    @staticmethod
    def of(content: bytes) -> "Skimmed":
        text = _COMMENT.sub("", skim(content[: limits.PLAN_BYTES]).lower())
        keys = {re.sub("[ -]", "_", key.strip()) for key in _KEY.findall(text)}
        if keys & _OUTPUTS and text.lstrip().startswith(("{", "$schema")):
            return Skimmed(False, False, False)
        own, extends = len(keys & _CORE), "extends" in keys
        variant = extends and bool(keys & _SECTIONS and _EXTENDS_FILE.search(text))
        astray = bool(keys & _SECTIONS and _MISTYPED_EXTENDS.search(text))
        astray |= own == 2 and bool(keys & _ONLY_OURS) and not text.lstrip().startswith("{")
        is_plan = own >= 3 or ("spec_version" in keys and own >= 1) or variant or astray
        return Skimmed(is_plan, extends, all(keys & choices for choices in _ESSENTIAL))


class Inputs(NamedTuple):
    """The files that a plan reads, whether or not they are there."""

    bases: tuple[str, ...]
    named: tuple[str, ...]
    """Logs and narratives."""
    appearance: tuple[str, ...]


class Catalog:
    """Files by their paths, which have forward slashes."""

    def __init__(
        self, contents: Iterable[tuple[str, bytes]], around: Callable[[str], Files], real: Callable[[str], str] = str
    ) -> None:
        """`around` gives the files around a path, and `real` the path that its links lead to."""
        self._around, self._real = around, real
        self._contents: dict[str, bytes] = {}
        self._skimmed: dict[str, Skimmed] = {}
        self._inputs: dict[str, Inputs] = {}
        for path, content in contents:
            if (skimmed := Skimmed.of(content)).is_plan or skimmed.extends:
                self._contents[path], self._skimmed[path] = content, skimmed

    def plans(self) -> list[str]:
        return [path for path in self._contents if self._resembles_plan(path) and not self.is_partial_base(path)]

    def _resembles_plan(self, path: str) -> bool:
        """Whether a file has a plan's keys, or extends one that has."""
        skimmed = self._skimmed[path]
        return skimmed.is_plan or (skimmed.extends and any(map(self._has_plan_keys, self.inputs(path).bases)))

    def is_partial_base(self, path: str) -> bool:
        """Whether another file extends this one, which is not a plan by itself."""
        return self.is_extended(path) and (path not in self._contents or self.lacks_keys(path))

    def is_extended(self, path: str) -> bool:
        return bool(self._extended) and self._real(path).casefold() in self._extended

    def may_be_partial(self, path: str) -> bool:
        return not self._skimmed[path].is_whole and self.lacks_keys(path)

    def lacks_keys(self, path: str) -> bool:
        """Whether a file, with its own bases, leaves out a key that a plan must have."""
        from relgrowth_compile.spec.merging import merged, read_layers
        from relgrowth_compile.spec.reader import validate

        try:
            data = merged(read_layers(self._contents[path], path, self._around(path))).data
        except InputError:
            return False
        return any(problem.code == "missing-key" for problem in validate(data)[1])

    def inputs(self, path: str) -> Inputs:
        if path not in self._inputs:
            self._inputs[path] = inputs_of(path, self._contents.get(path, b""), self._around(path))
        return self._inputs[path]

    def reads(self, path: str) -> set[str]:
        """Return every path whose change can change a plan: its own, its inputs', and those that they link to."""
        paths = {path, *(name for group in self.inputs(path) for name in group)}
        return paths | set(map(self._real, paths))

    @cached_property
    def _extended(self) -> set[str]:
        variants = (path for path, skimmed in self._skimmed.items() if skimmed.extends and self._resembles_plan(path))
        return {self._real(base).casefold() for path in variants for base in self.inputs(path).bases}

    def _has_plan_keys(self, path: str) -> bool:
        return path in self._skimmed and self._skimmed[path].is_plan


def inputs_of(path: str, content: bytes, files: Files) -> Inputs:
    """List what a plan reads, as far as its files can be parsed."""
    from relgrowth_compile.spec.attachments import APPEARANCE, NAMED_FILES
    from relgrowth_compile.spec.merging import Layer, read_layers

    layers: list[Layer] = []
    with suppress(InputError):
        layers.extend(read_layers(content, path, files))

    def paths(names: list[object]) -> tuple[str, ...]:
        given = (name.strip().replace("\\", "/") for name in names if isinstance(name, str) and name.isprintable())
        return tuple(posixpath.normpath(posixpath.join(posixpath.dirname(path), name)) for name in given if name)

    named = {at: next(filter(None, (dig(layer.tree.data, *at) for layer in layers)), None) for at in NAMED_FILES}
    return Inputs(
        paths([layer.base for layer in layers]),
        paths([name for at, name in named.items() if at not in APPEARANCE]),
        paths([named[at] for at in APPEARANCE]),
    )


_UNREAD = b"spec_version: 1\nprogram:"
"""Stands for a file that cannot be read. It counts as a plan, so that it is reported."""


def plans_in(folder: Path) -> Iterator[Path]:
    """Find the plans under a folder, in order. A partial base is not one, wherever in the repository it is used."""
    files = {_key(path): path for path in _files_in(folder)}
    catalog, root = _catalog(files), top_of(folder.resolve())
    wider = cache(lambda: _catalog(map(_key, _files_in(root))))
    for key in catalog.plans():
        if not (root != folder.resolve() and catalog.may_be_partial(key) and wider().is_extended(key)):
            yield files[key]


def plans_reached(paths: Sequence[Path]) -> list[Path]:
    """Return the plans among some changed files and folders, and each other plan that they can affect.

    A hook is not told of a deleted file, so a plan that names a missing file is always returned.
    """
    files = {_key(path): path for folder in paths for path in (_files_in(folder) if folder.is_dir() else [folder])}
    changed = {name.casefold() for key in files for name in (key, real_path(key))}
    roots = dict.fromkeys(top_of((path if path.is_dir() else path.absolute().parent).resolve()) for path in paths)
    folders = tuple(f"{real_path(str(path)).casefold()}/" for path in paths if path.is_dir())
    known = set(map(real_path, files))
    for path in (path for root in roots for path in _files_in(root) if real_path(_key(path)) not in known):
        files[_key(path)] = path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
    catalog = _catalog(key for key in files if has_plan_suffix(key))

    def may_have_changed(name: str) -> bool:
        return name.casefold() in changed or name.casefold().startswith(folders) or not os.path.lexists(name)

    return [files[key] for key in catalog.plans() if any(map(may_have_changed, catalog.reads(key)))]


def is_searched(name: str) -> bool:
    """Whether a folder search reaches a path, which has forward slashes."""
    return not any(part.startswith(".") or part == "node_modules" for part in name.split("/")[:-1])


def is_plan_file(path: Path) -> bool:
    """Whether a file has a plan's name and keys."""
    return has_plan_suffix(path.name) and Skimmed.of(head_of(path)).is_plan


def head_of(path: Path) -> bytes:
    """Return enough of a file to tell whether it is a plan."""
    try:
        if not path.is_file():
            return _UNREAD if path.is_symlink() and not path.exists() else b""
        with path.open("rb") as stream:
            content = stream.read(limits.PLAN_BYTES + 1)
    except OSError:
        return _UNREAD
    pointer = LfsPointer.of(content)
    return _UNREAD if pointer and pointer.size <= limits.PLAN_BYTES else content


def real_path(path: str) -> str:
    return Path(os.path.realpath(path)).as_posix()


def _catalog(keys: Iterable[str]) -> Catalog:
    contents = ((key, head_of(Path(key))) for key in keys)
    return Catalog(contents, lambda key: Folder(Path(key).parent), real_path)


def _key(path: Path) -> str:
    return (path.absolute().parent.resolve() / path.name).as_posix()


def _files_in(folder: Path) -> Iterator[Path]:
    """Find the YAML and JSON under a folder, passing over hidden folders and installed packages.

    A link is followed to a folder that is elsewhere in the repository.
    """
    top, searched = top_of(folder.resolve()), [folder.resolve()]

    def leads_further(place: Path) -> bool:
        if not place.is_symlink():
            return True
        target = place.resolve()
        if not target.is_relative_to(top) or any(
            target.is_relative_to(one) or target in one.parents for one in searched
        ):
            return False
        searched.append(target)
        return True

    for root, folders, files in os.walk(folder, followlinks=True):
        place = Path(root)
        folders[:] = [
            name
            for name in sorted(folders)
            if is_searched(f"{name}/") and not (place / name / "pyvenv.cfg").exists() and leads_further(place / name)
        ]
        yield from (place / name for name in sorted(files) if has_plan_suffix(name))
