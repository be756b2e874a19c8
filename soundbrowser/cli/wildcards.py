"""Expands * and ? in the names of files, which Windows' shells leave to each program.

Click's own expansion also takes [1], $$ and %NAME% for patterns, in any argument.
"""

import glob
from typing import Any

import click

from soundbrowser.cli.options import PATH


def expand_wildcards(command: click.Command) -> None:
    for each in getattr(command, "commands", {}).values():
        expand_wildcards(each)
    for parameter in command.params:
        if isinstance(parameter, click.Argument) and parameter.type is PATH:
            parameter.callback = parameter.callback or _expanded


def _expanded(context: click.Context, argument: click.Parameter, given: Any) -> Any:
    if argument.nargs != 1:
        return tuple(path for pattern in given for path in _matches(pattern))
    paths = _matches(given) if given else [given]
    if len(paths) > 1:
        raise click.BadParameter(f"It matches {len(paths):,} files, and one is needed.")
    return paths[0]


def _matches(pattern: str) -> list[str]:
    """No name on Windows holds * or ?, so this cannot take one file for another."""
    if not {"*", "?"} & set(pattern.removeprefix("\\\\?\\")):
        return [pattern]
    return sorted(glob.glob(pattern.replace("[", "[[]"), recursive=True)) or [pattern]  # noqa: PTH207
