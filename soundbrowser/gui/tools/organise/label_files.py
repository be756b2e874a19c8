"""Importing and exporting labels."""

from functools import partial

from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.widgets.dialogs import choose_file, present
from soundbrowser.gui.kit.wording import counted, file_name
from soundbrowser.gui.parts.saving import Saver
from soundbrowser.gui.shell.window import Window
from soundbrowser.gui.tools.organise.history import History
from soundbrowser.library.label_csv.columns import UNSAID, Columns, Preview
from soundbrowser.library.label_csv.sheet import (
    LabelSheet,
    apply_sheet,
    export_labels,
    read_or_preview,
)


def install(window: Window, history: History) -> None:
    session = window.session
    reader, saver = session.background.job(), Saver(session, window)

    def read(path: str, columns: Columns = UNSAID) -> None:
        window.banners.withdraw("import")
        refused = partial(window.banners.post, "import")
        reader.start(
            "Reading labels",
            read_or_preview,
            path,
            columns,
            done=partial(check, path),
            failed=refused,
        )

    def check(path: str, sheet: LabelSheet | Preview) -> None:
        if isinstance(sheet, Preview):
            ask_columns(path, sheet)
            return
        if not (sheet.skipped or sheet.notes):
            apply(sheet)
            return
        from soundbrowser.gui.tools.organise.import_report import ImportReport

        report = ImportReport(window, file_name(path), sheet)
        report.accepted.connect(partial(apply, sheet))
        present(report)

    def ask_columns(path: str, preview: Preview) -> None:
        from soundbrowser.gui.tools.organise.column_picker import ColumnPicker

        picker = ColumnPicker(window, file_name(path), preview)
        picker.accepted.connect(lambda: read(path, picker.columns))
        present(picker)

    def apply(sheet: LabelSheet) -> None:
        named = counted(len(sheet.labels), "label")
        history.do(
            "Import Labels",
            partial(apply_sheet, sheet=sheet),
            lambda edit: f"Imported {named}; {counted(edit.sounds, 'sound')} changed class.",
        )

    kinds = "Tables (*.csv *.tsv *.txt);;All files (*)"
    ask_source = partial(choose_file, window, "Import labels", kinds, read)
    ask_target = partial(saver.ask, "labels.csv", partial(export_labels, session.library))
    session.actions.add(
        Command("import-labels", "File", "Import Labels…", ask_source, "Ctrl+I", group=40),
        Command("export-labels", "File", "Export Labels…", ask_target, "Ctrl+E", "export", 40),
    )
