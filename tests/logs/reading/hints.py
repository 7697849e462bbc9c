"""Running `track` on a log, and following the commands that it offers."""

import json
import re
import shlex

from tests.support import write


def log_file(rows, name="log.csv"):
    """Write a log whose rows are divided by ` / `."""
    return write(name, rows.replace(" / ", "\n") + "\n")


def analysis(run, *arguments):
    ran = run("track", *arguments, "--format", "json")
    assert ran.status == 0, ran.err
    return json.loads(ran.out)


def commands(text):
    """Return the arguments, after `relgrowth track`, of each command that a message offers."""
    return [shlex.split(line) for line in re.findall(r"^ +relgrowth track (.*)", text, re.MULTILINE)]


def offers(run, *arguments):
    """Follow each command that the one error offers. None may leave a doubt."""
    ran = run("track", *arguments)
    assert (ran.status, ran.err.count("error["), ran.out) == (1, 1, ""), ran.err
    logs = [analysis(run, *command) for command in commands(ran.err)]
    assert [log["alternatives"] for log in logs] == [[]] * len(logs)
    return logs
