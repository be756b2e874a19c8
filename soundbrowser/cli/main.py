"""The `soundbrowser` command. Each subcommand is a module, imported only when it runs."""

import io
import os
import sys
from importlib import import_module

import click

from soundbrowser.cli.failures import report, warnings_on_stderr
from soundbrowser.cli.options import library_option
from soundbrowser.cli.wildcards import expand_wildcards
from soundbrowser.library.basics.text import one_line
from soundbrowser.version import __version__

COMMANDS = {
    "demo": "everyday.demo",
    "index": "everyday.index",
    "list": "everyday.list",
    "query": "everyday.query",
    "features": "laboratory.features",
    "evaluate": "laboratory.evaluate",
    "rank-features": "laboratory.rank_features",
    "robustness": "laboratory.robustness",
    "codebook": "laboratory.codebook",
    "decompose": "laboratory.decompose",
    "segment": "laboratory.segment",
    "train-segmenter": "laboratory.train_segmenter",
    "labels": "everyday.labels",
    "tags": "everyday.tags",
    "duplicates": "everyday.duplicates",
    "export": "everyday.export",
    "desktop-entry": "everyday.desktop_entry",
}
"""The module that holds each one's `command`."""
WINDOW = "everyday.window"


def _load(module: str) -> click.Command:
    found: click.Command = import_module(f"{__package__}.{module}").command
    if sys.platform == "win32":
        expand_wildcards(found)
    return found


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _load(COMMANDS[cmd_name]) if cmd_name in COMMANDS else None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        first = args[0]
        if first not in COMMANDS and (
            os.path.lexists(first) or not first.replace("-", "").isalpha()
        ):
            return "window", _load(WINDOW), args
        if first not in COMMANDS and not ctx.resilient_parsing:
            ctx.fail(f"{first!r} is neither a command nor a folder.")
        return super().resolve_command(ctx, args)


@click.group(
    cls=_Commands,
    invoke_without_command=True,
    subcommand_metavar="[FOLDER... | COMMAND [ARGS]...]",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@library_option
@click.version_option(__version__, prog_name="Sound Browser", message="%(prog)s %(version)s")
@click.pass_context
def cli(context: click.Context) -> None:
    """Find a sound by ear. With no command, opens the window and adds any FOLDERs."""
    if context.invoked_subcommand is None:
        context.invoke(_load(WINDOW))


def _run(arguments: list[str] | None) -> int:
    try:
        status = cli.main(
            arguments, prog_name="soundbrowser", standalone_mode=False, windows_expand_args=False
        )
    except click.ClickException as error:
        hint = ""
        if isinstance(error, click.UsageError):
            command = (
                error.ctx.command_path.removesuffix(" window") if error.ctx else "soundbrowser"
            )
            hint = f" See `{command} --help`."
        click.echo(f"Error: {one_line(error.format_message())}{hint}", err=True)
        return error.exit_code
    except click.Abort:
        click.echo("Stopped. What was finished is kept.", err=True)
        return 130
    return status if isinstance(status, int) else 0


def run(arguments: list[str] | None = None) -> int:
    """Runs a command line, and returns its exit status."""
    with warnings_on_stderr():
        try:
            return _run(arguments)
        except Exception as error:
            report(error)
            return 1


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives pipes and files a code page that lacks most of the world's letters.
            is_legacy = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding="utf-8" if is_legacy else None, errors="replace")
    sys.exit(run())
