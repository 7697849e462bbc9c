"""File format versions, and the migrations between them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from relgrowth_compile.spec.diagnostics import Problem, quoted

Data = dict[str, Any]


@dataclass(frozen=True)
class Format:
    """A versioned file format. `migrations[n]` turns data of version n into data of version n + 1."""

    key: str
    current: int
    migrations: Mapping[int, Callable[[Data], Data]]

    def upgrade(self, data: Data) -> tuple[Data, Problem | None]:
        """Bring data to the current version. Data with a faulty version is passed on as if it were current."""
        stated = str(data.get(self.key) or "").strip().removesuffix(".0")
        mend = f"write `{self.key}: {self.current}` at the top of the file"
        problem = None
        if not stated:
            problem = Problem((self.key,), "missing-version", f"{self.key} is missing", mend)
        elif not (stated.isascii() and stated.isdigit() and len(stated) < 9 and int(stated) > 0):
            problem = Problem((self.key,), "version", f"{quoted(stated)} is not a format version", mend)
        elif int(stated) > self.current:
            message = f"this file is in format version {stated}, and this relgrowth reads up to {self.current}"
            problem = Problem((self.key,), "newer-version", message, "install a newer relgrowth-compile")
        else:
            for version in range(int(stated), self.current):
                data = self.migrations[version](data)
        return {**data, self.key: self.current}, problem


PLAN_FORMAT = Format("spec_version", current=1, migrations={})
