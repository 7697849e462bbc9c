"""What Word and Excel files share."""

import io
import zipfile
from datetime import date, datetime

_EARLIEST = datetime(1980, 1, 1)
"""The first moment that a zip file can record."""


def file_time(day: date | None) -> datetime:
    """Return the time that a file gives as its own: the plan's date, and never the clock's."""
    return datetime(day.year, day.month, day.day) if day else _EARLIEST


def repacked(content: bytes) -> bytes:
    """Zip an office file again without the time of day, so that two builds match byte for byte."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return stream.getvalue()
