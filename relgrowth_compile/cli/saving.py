"""Writing output files, so that a failure leaves the earlier ones whole."""

import errno
import os
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from relgrowth_compile.cli import console
from relgrowth_compile.spec.diagnostics import SetupError, printable

if TYPE_CHECKING:
    from relgrowth_compile.report.rendering import Publication

_MENDS = {
    errno.ENOSPC: "Free some space",
    errno.EACCES: "Close any program that has it open, or check your access to it",
}


def save(files: Mapping[Path, bytes], inputs: Iterable[Path] = ()) -> None:
    """Write every file beside its place, and put them all in place only once all are whole and none is locked."""
    staged: dict[Path, Path] = {}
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
            staged[path] = path.with_name(f".relgrowth-{os.urandom(6).hex()}.tmp")
            staged[path].write_bytes(content)
        for path, temporary in staged.items():
            temporary.replace(path)
    except OSError as error:
        cause, mend = str(error.strerror).lower(), _MENDS.get(error.errno or 0, "Check the path")
        raise SetupError(f"cannot write {printable(str(path))}: {cause}. {mend}, and run this again.") from error
    finally:
        for temporary in staged.values():
            with suppress(OSError):
                temporary.unlink()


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
    if format in ("pdf", "html", "docx"):
        console.report(publication.font_warnings(str(out or "<stdout>")))
