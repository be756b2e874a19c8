"""The commands that open the export dialog."""

from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.view_commands import SAVE_KEY
from soundbrowser.gui.kit.widgets.dialogs import present
from soundbrowser.gui.kit.wording import clock, counted
from soundbrowser.gui.shell.window import Window
from soundbrowser.gui.tools.export.dialog import ExportDialog
from soundbrowser.library.exporting.copies import export_files, export_sounds


def install(window: Window) -> None:
    session = window.session
    job = session.background.job()

    def export_selection() -> None:
        ids = session.selection.tolist()
        heading = f"Export {counted(len(ids), 'sound')}"
        present(ExportDialog(window, session, job, heading, export_sounds, ids))

    def export_region() -> None:
        if (shown := session.shown) and (span := shown.span):
            heading = f"Export the region {clock(span[0])} to {clock(span[1])}"
            present(ExportDialog(window, session, job, heading, export_files, [shown.path], span))

    def follow() -> None:
        session.actions["save-region"].setEnabled(bool(session.shown and session.shown.span))

    session.actions.add(
        Command(
            "export-sounds",
            "File",
            "Export Sounds…",
            export_selection,
            "Ctrl+Shift+X",
            "export",
            40,
            on_sounds=True,
        ),
        Command("save-region", "Browse", "Export Region…", export_region, SAVE_KEY, group=31),
    )
    session.shown_changed.connect(follow)
    follow()
