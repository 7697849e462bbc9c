"""The commands and their parameters, as typer sees them."""

from typing import Literal, get_args, get_origin, get_type_hints

import typer.main

from relgrowth_compile.cli.app import app

ROOT_COMMAND = typer.main.get_command(app)


def parameters(command):
    """Return each parameter, with the words that it can be given."""
    hints = get_type_hints(command.callback)
    return [(parameter, _choices(hints[parameter.name])) for parameter in command.params]


def _choices(hint):
    return get_args(hint) if get_origin(hint) is Literal else sum(map(_choices, get_args(hint)), ())
