"""`relgrowth init`."""

import json
import os
import re
from pathlib import Path, PureWindowsPath
from typing import Annotated, Literal

import typer

from relgrowth_compile.cli import console
from relgrowth_compile.cli.saving import save
from relgrowth_compile.report.bundled import TEMPLATES
from relgrowth_compile.spec.diagnostics import SetupError, printable
from relgrowth_compile.spec.files import root_of

Host = Literal["github", "github-enterprise", "gitlab"]
_WORKFLOWS = {"github": Path(".github/workflows/relgrowth.yml"), "gitlab": Path(".gitlab-ci.yml")}
# Enterprise Server runs no upload-artifact after v3, and github.com refuses a workflow that so much as names v3.
_ON_ENTERPRISE_SERVER = {
    r"actions/upload-artifact@.*": "actions/upload-artifact@c6a366c94c3e0affe28c06c8df20a878f24da3cf # v3.2.2",
    r"runs-on: .*": "runs-on: [self-hosted, linux]",
}
_SOURCE_SETTING = '  DEFAULT_SOURCE: ""'


def init(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="The plan to write. The default is plan.yaml.")
    ] = None,
    ci: Annotated[
        Host | None,
        typer.Option(case_sensitive=False, help="Write a CI workflow, and a plan only if FILE is given."),
    ] = None,
    source: Annotated[
        str, typer.Option(metavar="SPEC", help="What the workflow gives to pip install: a git URL, or a wheel's path.")
    ] = "",
    force: Annotated[bool, typer.Option("--force", help="Overwrite what is there.")] = False,
) -> None:
    """Write a starter plan, or a CI workflow."""
    if source and not ci:
        raise typer.BadParameter("it is for a workflow, so it needs --ci.", param_hint="--source")
    files, hints = {}, []
    if file or not ci:
        file = file / "plan.yaml" if file and file.is_dir() else file or Path("plan.yaml")
        files[file] = (TEMPLATES / "init" / "plan.yaml").read_bytes()
        hints.append(f"Edit it as text, or in the browser: relgrowth preview {_as_typed(file)} --edit --open")
        hints.append(f"Then run: relgrowth build {_as_typed(file)}")
    if ci:
        files.update(_workflow(ci, _for_a_runner(source)))
        hints += ["Before it can run, set DEFAULT_SOURCE in the workflow to where pip finds this tool."] * (not source)
        if (top := root_of(Path.cwd().resolve())) != Path.cwd().resolve():
            hints.append(f"The workflow runs only from the top of the repository. Move it to {_as_typed(top)}")
    for path in files:
        if os.path.lexists(path) and not force:
            raise SetupError(f"{printable(str(path))} is already there. Move it, or overwrite it with --force.")
    save(files)
    console.say("".join(f"{line}\n" for line in (*(f"Wrote {printable(str(path))}" for path in files), *hints)))


def _for_a_runner(source: str) -> str:
    """Return a source as the runner needs it, which runs Linux and has only the repository's files."""
    source = source.replace("\\", "/")
    if not re.match(r"[a-z]:|//", source, re.IGNORECASE):
        return source
    top = PureWindowsPath(root_of(Path.cwd().resolve()))
    if not PureWindowsPath(source).is_relative_to(top):
        mend = "Commit the wheel and give its path in the repository, such as tools/NAME.whl, or give a git URL."
        raise typer.BadParameter(f"a runner cannot reach {printable(source)}. {mend}", param_hint="--source")
    return f"./{PureWindowsPath(source).relative_to(top).as_posix()}"


def _workflow(host: Host, source: str) -> dict[Path, bytes]:
    service = host.removesuffix("-enterprise")
    text = (TEMPLATES / "init" / f"{service}.yml").read_text("utf-8")
    for pattern, line in _ON_ENTERPRISE_SERVER.items() if host == "github-enterprise" else ():
        text = re.sub(pattern, line, text)
    return {_WORKFLOWS[service]: text.replace(_SOURCE_SETTING, _SOURCE_SETTING[:-2] + json.dumps(source)).encode()}


def _as_typed(path: Path) -> str:
    name = printable(str(path))
    return f'"{name}"' if " " in name else name
