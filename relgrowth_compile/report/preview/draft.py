"""A plan's page and its panel or editor, as its files stand now."""

import hashlib
import os
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from lxml import etree, html

from relgrowth_compile.compiler.compile import compile_plan
from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.compiler.loading import parse_plan
from relgrowth_compile.formatting import sentence
from relgrowth_compile.report.bundled import TEMPLATES
from relgrowth_compile.report.html import POLICY, assemble, with_charts
from relgrowth_compile.report.pages.page import Page, select
from relgrowth_compile.report.preview.entries import Entries
from relgrowth_compile.report.preview.options import options_of
from relgrowth_compile.report.preview.panel import Panel
from relgrowth_compile.report.rendering import PAGED, Publication
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.assignments import assignments
from relgrowth_compile.spec.diagnostics import InputError, SetupError
from relgrowth_compile.spec.document import Document
from relgrowth_compile.spec.files import ChangedOnDiskError, Folder, obstacle_to_writing, read_input, replace_file
from relgrowth_compile.spec.revising import PlanFile

_POLICY = POLICY.replace("img-src data:", "img-src data: 'self'") + "; script-src 'self'; connect-src 'self'"
_NO_DOCUMENT = '<main><h1 class="awaited">The document appears here once the file holds a valid plan.</h1></main>'
_Stamp = tuple[int, ...] | None


@dataclass(frozen=True)
class _WatchedFolder(Folder):
    """Notes the state of each file that a plan asks for, even one that is not there yet, and reads each only once."""

    stamps: dict[Path, _Stamp] = field(default_factory=dict)
    contents: dict[tuple[str, int], bytes] = field(default_factory=dict)

    def read(self, name: str, limit: int) -> bytes:
        if (name, limit) not in self.contents:
            self.stamps[self.path / name] = _stamp(self.path / name)
            self.contents[name, limit] = super().read(name, limit)
        return self.contents[name, limit]


class LiveDraft:
    """Recompiles when the plan, a file that it names or a template changes. Figures are drawn only when asked for."""

    def __init__(
        self, path: Path, templates: Path | None = None, changes: Sequence[str] = (), *, editing: bool = False
    ) -> None:
        """Only a draft that is for `editing` writes its file, which need not exist yet."""
        self.editing = editing
        self._path, self._templates, self._changes = path, templates, changes
        self._lock, self._printing = threading.Lock(), threading.Lock()
        self._page = Page(html.fromstring(_NO_DOCUMENT), {}, path.name, path.name, Document(), "")
        self._panel: Panel | None = None
        self._publication: Publication | None = None
        self._stamps: dict[Path, _Stamp] = {}
        self._errors = self._edition = self._page_edition = ""
        self._is_current = False
        """Whether the panel is that of the file as it is now, and not of the last that could be shown."""

    def edition(self) -> str:
        """Bring the page up to date, and return a name that changes whenever it does."""
        with self._lock:
            self._refresh()
            return self._edition

    def html(self) -> bytes:
        """Return the last page that compiled, under its panel and any errors that have come since."""
        with self._lock:
            self._refresh()
            body = etree.Element("div")
            # The editor shows the errors of a plan that does not compile at their fields.
            if self._errors and not (self._is_current and self._panel and not self._panel.saved):
                etree.SubElement(body, "pre", {"class": "errors", "role": "alert"}).text = self._errors
            if self._panel:
                body.append(
                    html.fromstring(self._panel.html(obstacle_to_writing(self._path) if self.editing else None))
                )
            body.append(with_charts(self._page, lambda key: f"figures/{self._page_edition}/{key}"))
            for image in select(body, ".//figure//img"):
                image.set("loading", "lazy")
            script = {"src": "editor.js" if self.editing else "panel.js", "type": "module"}
            etree.SubElement(body, "script", script | {"data-edition": self._edition, "data-version": self._version()})
            sheets = ["panel.css"] + ["editor.css"] * self.editing
            style = "".join((TEMPLATES / "preview" / name).read_text("utf-8") for name in sheets) + self._page.style
            return assemble(replace(self._page, style=style), body, policy=_POLICY).encode()

    def figure(self, edition: str, key: str) -> bytes | None:
        with self._lock:
            self._refresh()
            is_there = edition == self._page_edition and key in self._page.charts
            return self._page.picture(key, "svg") if is_there else None

    def what_if(self, typed: Mapping[str, str]) -> dict[str, Any] | None:
        """Answer the panel, for the last plan that it could show. The edition tells a page that is behind to wait."""
        with self._lock:
            self._refresh()
            return {"edition": self._edition, **self._panel.answer(typed)} if self._panel else None

    def options(self, typed: Mapping[str, str]) -> dict[str, Any]:
        """Find the options for these entries. It is slower than an answer, and so does not hold one up."""
        if panel := self._panel:
            with suppress(InputError):
                entries = Entries(panel.form, typed)
                return options_of(entries, panel.compiled(entries), self._give_way)
        return {}

    def _give_way(self) -> None:
        """Wait out any answer. Threads share one interpreter, so a search beside it would triple its time."""
        with self._lock:
            pass

    def save(self, typed: Mapping[str, str], version: str) -> dict[str, Any]:
        """Write the entries in the file, if it is still the `version` that they were made on, and they are valid."""
        assert self.editing
        with self._lock:
            self._refresh()
            try:
                if not self._panel or version != self._version() or self._has_changed(self._panel.file):
                    raise ChangedOnDiskError
                if not (written := self._panel.content(typed)):
                    return {"refused": "Not saved. Correct or complete the marked fields first.", "invalid": True}
                content, names = written
                if content != self._panel.file.content:
                    replace_file(self._path, self._panel.file.content, content)
            except ChangedOnDiskError:
                self._stamps = {}
                return {"refused": f"Not saved, because {self._path.name} has changed on disk. Your entries are kept."}
            except (InputError, SetupError) as error:
                return {"refused": f"Not saved. {_in_words(error)}"}
            self._stamps = {}
            return {"names": names, "version": _version_of((repr(content), *self._panel.file.texts[1:]))}

    def download(self, format: str) -> tuple[bytes, list[str]]:
        """Return the saved plan's document, with any warnings about it. Raises SetupError, in words for the page."""
        with self._lock:
            self._refresh()
            if self._errors or not (publication := self._publication):
                raise SetupError("A document is made from the saved plan, so save a valid plan first.")
        with self._printing:
            try:
                content = publication.write(format)
            except (InputError, SetupError) as error:
                raise SetupError(_in_words(error)) from error
            warnings = publication.pdf_warnings("") if format == "pdf" else []
            warnings += publication.font_warnings("") if format in PAGED else []
            return content, [sentence(warning.message) for warning in warnings]

    def _version(self) -> str:
        """Name the content of the file and its bases. It is empty while they cannot be shown."""
        return _version_of(self._panel.file.texts) if self._panel and self._is_current else ""

    def _has_changed(self, file: PlanFile) -> bool:
        """Read again, since a change on a network drive may leave a file's size and time as they were."""
        try:
            return PlanFile(self._content(), file.name, Folder(self._path.parent)).texts != file.texts
        except InputError:
            return True

    def _content(self) -> bytes | None:
        """A file that is deleted is an error, and not a new plan, so that the page keeps its entries."""
        is_new = self.editing and not (self._panel and self._panel.file.content is not None)
        return None if is_new and not _stamp(self._path) else read_input(self._path, limits.PLAN_BYTES)

    def _template_files(self) -> list[Path]:
        return sorted(self._templates.rglob("*")) if self._templates else []

    def _refresh(self) -> None:
        watched = dict.fromkeys([self._path, *self._template_files(), *self._stamps])
        if self._stamps == {path: _stamp(path) for path in watched}:
            return
        folder = _WatchedFolder(self._path.parent)
        self._stamps, self._edition = folder.stamps, os.urandom(6).hex()
        self._stamps.update({path: _stamp(path) for path in (self._path, *self._template_files())})
        self._errors, self._is_current, name = "", False, str(self._path)
        try:
            content = self._content()
            derived = self._compiled(content or b"", folder)
            if derived or self.editing:
                file = PlanFile(content, name, folder, assignments(self._changes))
                self._panel, self._is_current = Panel(file, derived, editing=self.editing), True
        except InputError as error:
            self._errors = self._errors or str(error)

    def _compiled(self, content: bytes, folder: Folder) -> DerivedPlan | None:
        """Compile the plan and set its page, or else note the errors."""
        derived = None
        try:
            derived = compile_plan(parse_plan(content, str(self._path), folder, changes=self._changes))
            publication = Publication(derived, self._templates)
            self._page, self._publication, self._page_edition = publication.page, publication, self._edition
        except (InputError, SetupError) as error:
            self._errors = str(error)
        return derived


def _version_of(texts: Sequence[str]) -> str:
    return hashlib.sha256(repr(tuple(texts)).encode()).hexdigest()


def _in_words(error: InputError | SetupError) -> str:
    if isinstance(error, SetupError):
        return sentence(str(error))
    return " ".join(f"{item.file}: {item.message}. {sentence(item.mend)}" for item in error.diagnostics)


def _stamp(path: Path) -> _Stamp:
    try:
        state = path.stat()
    except OSError:
        return None
    return state.st_mtime_ns, state.st_size, state.st_ino, state.st_mode
