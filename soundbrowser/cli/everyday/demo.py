import click

from soundbrowser.cli.display import has_display
from soundbrowser.cli.everyday.window import open_window, show_a_query
from soundbrowser.cli.options import library_option, library_path
from soundbrowser.cli.output import progress_bar
from soundbrowser.library.basics.locations import data_dir, demo_library


@click.command("demo")
@library_option
def command() -> int:
    """Open a library of synthesised sounds. With no display, print a query."""
    from soundbrowser.library.demo import demo_folder

    with progress_bar() as progress:
        folder = demo_folder(data_dir(), progress)
    show = open_window if has_display() else show_a_query
    return show(library_path() or demo_library(), [str(folder)])
