"""Writing output files, so that a failure leaves the earlier ones whole."""

import errno
import shutil
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from relgrowth_compile.cli import console
from relgrowth_compile.formatting import listed
from relgrowth_compile.spec.diagnostics import SetupError, printable
from relgrowth_compile.spec.files import move_over, temporary_beside

if TYPE_CHECKING:
    from relgrowth_compile.report.rendering import Publication

_CORRECTIONS = {
    errno.ENOSPC: "Free some space",
    errno.EACCES: "Close any program that has it open, or check your access to it",
}


def save(files: Mapping[Path, bytes], inputs: Iterable[Path] = ()) -> None:
    """Replace all of the files or none.

    Each is written beside its place first. Only replacing a file shows for certain that it can be replaced, since a
    viewer may allow writing but not deleting. So a copy of each earlier file is kept until the last is in place.
    """
    staged: dict[Path, Path] = {}
    earlier: dict[Path, Path] = {}
    path = Path()
    try:
        sources = [source for source in inputs if source.is_file()]
        for path, content in files.items():
            if path.is_file() and any(path.samefile(source) for source in sources):
                raise SetupError(f"{printable(str(path))} is an input, so it is not overwritten. Choose another --out.")
            if path.is_char_device() or path.is_fifo():
                path.write_bytes(content)
                continue
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists():
                path.open("r+b").close()
                earlier[path] = temporary_beside(path)
                shutil.copy2(path, earlier[path], follow_symlinks=False)
            staged[path] = temporary_beside(path)
            staged[path].write_bytes(content)
        _put_in_place(staged, earlier)
    except OSError as error:
        raise _cannot_write(path, error) from error
    finally:
        for temporary in (*staged.values(), *earlier.values()):
            with suppress(OSError):
                temporary.unlink()


def _put_in_place(staged: Mapping[Path, Path], earlier: Mapping[Path, Path]) -> None:
    path = Path()
    try:
        for path, temporary in staged.items():
            move_over(temporary, path)
    except BaseException as error:
        replaced = [place for place, temporary in staged.items() if not temporary.exists()]
        mixed = [printable(str(place)) for place in replaced if not _restore(place, earlier.get(place))]
        if not isinstance(error, OSError):
            raise
        more = f" The outputs are now mixed: only {listed(mixed)} came from this run." if mixed else ""
        raise _cannot_write(path, error, more) from error


def _restore(path: Path, copy: Path | None) -> bool:
    with suppress(OSError):
        if copy:
            move_over(copy, path)
        else:
            path.unlink()
        return True
    return False


def _cannot_write(path: Path, error: OSError, more: str = "") -> SetupError:
    cause, correction = str(error.strerror).lower(), _CORRECTIONS.get(error.errno or 0, "Check the path")
    return SetupError(f"cannot write {printable(str(path))}: {cause}. {correction}, and run this again.{more}")


def deliver(publication: "Publication", format: str, out: Path | None, inputs: Iterable[Path]) -> None:
    """Write one result to a file, or else to stdout."""
    if out:
        save({out: publication.write(format)}, inputs)
        console.tell(f"Wrote {printable(str(out))}")
    elif format == "text":
        console.say(publication.write(format, color=console.in_color()).decode())
    elif format == "json":
        console.say_json(publication.write(format).decode())
    elif format == "markdown":
        encoding = sys.stdout.encoding if sys.stdout.isatty() or "utf" in sys.stdout.encoding.lower() else "ascii"
        console.say(publication.write(format).decode().encode(encoding, "xmlcharrefreplace").decode(encoding))
    elif sys.stdout.isatty():
        raise SetupError(f"{format} is not for a terminal. Name a file with --out.")
    else:
        console.say_bytes(publication.write(format))
    if format == "pdf":
        console.report(publication.pdf_warnings(str(out or "<stdout>")))
        if publication.printed.notice:
            console.note(publication.printed.notice)
    if format in ("pdf", "html", "docx"):
        console.report(publication.font_warnings(str(out or "<stdout>")))
