"""A diagnostic or a reason in the editor's words. Its user sees labels and boxes, and not the file's keys."""

import re

from relgrowth_compile.report.preview.entries import Entries

_ADD_FLAG = re.compile(r"\badd (`\w+: true`.*?)( to (?=a phase)|$)")
_SET_FLAG = re.compile(r"\bset ([\w.]+) to true")
_KEY = re.compile(
    r"(?<!\w)'.*?'(?!\w)"  # What the user typed stays as it is.
    r"|\bphases\[(?P<phase>.*?)\](?:\.(?P<column>\w+(?:\.\w+)*))?"
    r"|`(?P<flag>\w+): true`|\b(?P<key>[a-z]\w*(?:[._][a-z]\w*)+)|(?P<tick>`)"
)


def reworded(entries: Entries, text: str) -> str:
    labels = {column.key: column.title for column in entries.form.columns}
    for path in (field.path for fields in entries.form.sections.values() for field in fields):
        labels |= dict.fromkeys({path, path.rpartition(".")[2]} - labels.keys(), entries.label(path))

    def label(found: re.Match[str]) -> str:
        if (key := found["column"] or found["flag"] or found["key"]) in labels:
            return f"“{found['phase']}: {labels[key]}”" if found["phase"] else f"“{labels[key]}”"
        return "" if found["tick"] else found[0] if key else found["phase"] or found[0]

    text = _ADD_FLAG.sub(lambda found: f"select {found[1]}{found[2] and ' in '}", _SET_FLAG.sub(r"select \1", text))
    return _KEY.sub(label, text)
