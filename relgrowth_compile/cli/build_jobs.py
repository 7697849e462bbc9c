"""What `build` writes for one plan, or for one combined document, and where."""

import os
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from relgrowth_compile.cli.saving import save
from relgrowth_compile.compiler.compile import compile_plan
from relgrowth_compile.compiler.loading import load_plan
from relgrowth_compile.report.charts.files import is_figure_file
from relgrowth_compile.report.pdf import Engine, EngineError
from relgrowth_compile.report.rendering import PAGED, PICTURES, Publication
from relgrowth_compile.review.history import history_of
from relgrowth_compile.spec.diagnostics import Diagnostic, InputError, SetupError, printable
from relgrowth_compile.spec.document import Profile
from relgrowth_compile.spec.plan import Plan
from relgrowth_compile.spec.source import what_if_notice

_COMBINED = "combined"


class Job(NamedTuple):
    plans: Sequence[Path]
    folder: Path
    formats: Sequence[str]


class Options(NamedTuple):
    """What every job of one run shares."""

    history: bool = False
    templates: Path | None = None
    profile: Profile | None = None
    engine: Engine = "auto"
    changes: Sequence[str] = ()


class Result(NamedTuple):
    status: int
    diagnostics: Sequence[Diagnostic]
    written: Sequence[str] = ()
    complaint: str = ""
    notices: Sequence[str] = ()


def plan_jobs(files: Sequence[Path], out: Path, formats: Sequence[str], combine: bool) -> list[Job]:
    """Give each plan its own folder. With `combine`, the paged formats go into one more, for all the plans."""
    joined = [name for name in formats if combine and name in PAGED]
    apart = [name for name in formats if name not in joined]
    names = _names(files, taken=[_COMBINED] if joined else [])
    jobs = [Job(files, out / _COMBINED, joined)] * bool(joined)
    return jobs + [Job([file], out / name, apart) for file, name in zip(files, names, strict=True) if apart]


def _names(files: Sequence[Path], taken: Sequence[str]) -> list[str]:
    """Name each plan by its stem. Plans that share one, in any letter case, also take the name of their folder."""
    stems = [file.stem.rstrip(". ") or "plan" for file in files]
    counts = Counter(stem.casefold() for stem in (*stems, *taken))
    used, names = set(counts), []
    for file, stem in zip(files, stems, strict=True):
        name, copy = stem, 1
        while counts[stem.casefold()] > 1 and name.casefold() in used:
            name = f"{Path(os.path.abspath(file)).parent.name}-{stem}" + f"-{copy}" * (copy > 1)  # noqa: PTH100
            copy += 1
        used.add(name.casefold())
        names.append(name)
    return names


def run_job(options: Options, job: Job) -> Result:
    """Make every file first, and then write them all. Errors are returned, so that other jobs go on."""
    plans, notes = [], []
    for path in job.plans:
        try:
            plans.append(derived := compile_plan(load_plan(path, changes=options.changes)))
            notes += [finding.in_plan(derived.plan) for finding in derived.findings if finding.severity == "warning"]
        except InputError as error:
            notes += error.diagnostics
    if len(plans) < len(job.plans):
        return Result(1, notes)
    try:
        histories = [history_of(*pair) for pair in zip(job.plans, plans, strict=True)] if options.history else []
        notes += [warning for history in histories for warning in history.warnings]
        subject = plans if len(plans) > 1 else plans[0]
        publication = Publication(subject, options.templates, histories, profile=options.profile, engine=options.engine)
        formats, complaint = _possible_formats(publication, job.formats)
        made = [publication.files(name, job.folder.name) for name in formats]
        files = {job.folder / name: content for group in made for name, content in group.items()}
        save(files, [*job.plans, *(path for derived in plans for path in _named_files(derived.plan))])
    except InputError as error:
        return Result(1, [*notes, *error.diagnostics])
    except SetupError as error:
        return Result(2, notes, complaint=str(error))
    _drop_stale_figures(job, files)
    if set(job.formats) & {*PAGED, *PICTURES}:
        notes += publication.font_warnings(str(job.plans[0]))
    notices = [what_if_notice(derived.what_if) for derived in plans]
    pdf = job.folder / f"{job.folder.name}.pdf"
    if "pdf" in formats:
        notes += publication.pdf_warnings(str(job.plans[0]))
        notices.append(publication.printed.notice)
    elif complaint and pdf.exists():
        notices.append(f"{printable(str(pdf))} is from an earlier build, and may not agree with the files beside it.")
    written = dict.fromkeys(str(job.folder / name.partition("/")[0]) for group in made for name in group)
    return Result(2 if complaint else 0, notes, list(written), complaint, list(dict.fromkeys(filter(None, notices))))


def _named_files(plan: Plan) -> list[Path]:
    attached = [file.label for file in plan.attachments.files.values()]
    return [Path(name) for name in (*attached, *(base.name for base in plan.source.bases))]


def _possible_formats(publication: Publication, formats: Sequence[str]) -> tuple[Sequence[str], str]:
    """Return the formats to write. If no engine can print the PDF, the DOCX takes its place, and the error follows."""
    try:
        if "pdf" in formats:
            publication.write("pdf")
    except EngineError as error:
        instead = dict.fromkeys("docx" if name == "pdf" else name for name in formats)
        return list(instead), f"{error}\nThe DOCX was written in its place. Word can save it as a PDF."
    return formats, ""


def _drop_stale_figures(job: Job, fresh: Collection[Path]) -> None:
    """Figures are numbered, so one from an earlier build could pass for a part of this one."""
    for path in (job.folder / "figures").glob("*"):
        if path not in fresh and path.suffix[1:] in job.formats and is_figure_file(path.stem):
            with suppress(OSError):
                path.unlink()
