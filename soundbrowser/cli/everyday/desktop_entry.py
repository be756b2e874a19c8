import re
import shutil
import sys

import click

from soundbrowser.errors import UserError
from soundbrowser.resources import resource


def _quoted(argument: str) -> str:
    """By the Desktop Entry Specification, which unescapes a value twice."""
    escaped = re.sub(r'(["`$\\])', r"\\\1", argument)
    return '"{}"'.format(escaped.replace("\\", "\\\\").replace("%", "%%"))


@click.command("desktop-entry")
def command() -> None:
    """Add Sound Browser to your desktop's menu (Linux)."""
    import platformdirs

    if sys.platform in ("win32", "darwin"):
        raise UserError("Desktop entries are for Linux. Here, make a shortcut to `soundbrowser`.")
    shared = platformdirs.user_data_path()
    entry = shared / "applications" / "soundbrowser.desktop"
    icon = shared / "icons" / "hicolor" / "scalable" / "apps" / "soundbrowser.svg"
    for file in (entry, icon):
        file.parent.mkdir(parents=True, exist_ok=True)
    # By its full path: a desktop's PATH seldom has the folder that uv or pipx installs to.
    launch = f"Exec={_quoted(sys.executable)} -P -m soundbrowser"
    text = resource("soundbrowser.desktop").read_text("utf-8")
    entry.write_text(text.replace("Exec=soundbrowser", launch), "utf-8")
    shutil.copyfile(resource("icons", "soundbrowser.svg"), icon)
    click.echo(f"Wrote {entry}")
