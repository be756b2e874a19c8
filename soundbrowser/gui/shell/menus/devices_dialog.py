"""The choice of the output and the microphone."""

from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.forms import FormDialog
from soundbrowser.gui.state.session import Session


class DevicesDialog(FormDialog):
    def __init__(
        self, parent: QWidget, session: Session, outputs: list[str], inputs: list[str]
    ) -> None:
        super().__init__(parent, "Audio Devices", "Use These")
        self.setMinimumWidth(420)
        self._session = session
        self.boxes: dict[str, QComboBox] = {}
        form = QFormLayout()
        for key, title, names in (("output", "Output", outputs), ("input", "Microphone", inputs)):
            self.boxes[key] = box = configured(QComboBox(), accessibleName=title)
            box.addItem("The system's default", "")
            for name in names:
                box.addItem(name, name)
            chosen = session.preferences.get(key, "")
            if box.findData(chosen) < 0:
                box.addItem(f"{chosen} (not connected)", chosen)
            box.setCurrentIndex(box.findData(chosen))
            form.addRow(title, box)
        self.lay_out("Audio devices", form)
        self.boxes["output"].setFocus()
        self.accepted.connect(self._apply)

    def _apply(self) -> None:
        for key, box in self.boxes.items():
            self._session.preferences.set(key, box.currentData())
        self._session.playback.player.set_device(self.boxes["output"].currentData() or None)
