"""The choice of features and method."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QSizePolicy, QWidget

from soundbrowser.features.registry import feature_set, listed_names
from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import STRETCH, Segmented, row
from soundbrowser.gui.kit.wording import tooltip
from soundbrowser.gui.state.session import Session
from soundbrowser.models.methods import METHODS, method


class FeaturesBox(QComboBox):
    """Lists every set only once it is used, since that imports them all."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        configured(self, accessibleName="Features")
        self._index_loader = session.index_loader
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMaxVisibleItems(30)
        self.activated.connect(lambda: self._index_loader.choose(self.currentData()))
        self._index_loader.changed.connect(self._follow)
        self._follow()

    def _offer(self, names: list[str]) -> None:
        self.clear()
        for features in map(feature_set, dict.fromkeys([*names, self._index_loader.features])):
            self.addItem(features.title, features.name)
            self.setItemData(
                self.count() - 1, tooltip(features.summary), Qt.ItemDataRole.ToolTipRole
            )
        self.setCurrentIndex(self.findData(self._index_loader.features))

    def _follow(self) -> None:
        self._offer(listed_names() if self.count() > 1 else [])
        self.setToolTip(tooltip(feature_set(self._index_loader.features).summary))

    def showPopup(self) -> None:
        self._offer(listed_names())
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        super().showPopup()


class Choices(QWidget):
    side_by_side_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._index_loader = session, session.index_loader
        self.side_by_side = session.preferences.get("side_by_side", False)
        self.features = FeaturesBox(session)
        tips = {name: f"{METHODS[name].title}. {METHODS[name].summary}" for name in ("nfl", "nn")}
        self.methods = Segmented(
            {
                "nfl": ("Feature line", tips["nfl"]),
                "nn": ("Neighbour", tips["nn"]),
                "both": ("Both", "Side by side, with the changes of rank marked."),
                "other": ("", ""),
            }
        )
        self.methods.chosen.connect(self.choose)
        layout = row(self.methods, self.features, STRETCH)
        layout.setStretchFactor(self.features, 100)
        self.setLayout(layout)
        self._details = session.actions["details"]
        self._details.toggled.connect(self._follow)
        keys = {"nfl": "Ctrl+L", "nn": "Ctrl+N"}
        session.actions.add(
            Command(
                "choose-features",
                "Sound",
                "Choose Features",
                self._open_features,
                "Ctrl+Shift+N",
                group=20,
            ),
            *(
                Command(
                    f"method-{name}",
                    "Sound/Rank By",
                    how.title,
                    partial(self.choose, name),
                    keys.get(name, ""),
                    group=20,
                    chosen=partial(self._is_chosen, name),
                )
                for name, how in METHODS.items()
            ),
            Command(
                "method-both",
                "Sound/Rank By",
                "Line and Neighbour Side by Side",
                partial(self.choose, "both"),
                "Ctrl+B",
                group=20,
                chosen=partial(self._is_chosen, "both"),
            ),
        )
        session.actions.give_key("Sound/Rank By", "Ctrl+Shift+G")
        self._index_loader.changed.connect(self._follow)
        self._follow()

    def _open_features(self) -> None:
        self._session.view_wanted.emit("browse")
        for switch in (self._session.actions["show-matches"], self._details):
            if not switch.isChecked():
                switch.trigger()
        self.features.showPopup()

    def choose(self, choice: str) -> None:
        if choice == "other":
            return
        how = method("nfl" if choice == "both" else choice)
        if objection := how.objection(feature_set(self._index_loader.features)):
            self._session.notify(objection)
            self._follow()
            return
        self.side_by_side = choice == "both"
        self._session.preferences.set("side_by_side", self.side_by_side)
        self._index_loader.use(self._index_loader.features, how.name)
        self.side_by_side_changed.emit()
        if how.name == self._index_loader.method:
            self._follow()

    def _follow(self) -> None:
        how = method(self._index_loader.method)
        features = feature_set(self._index_loader.features)
        has_lines = not METHODS["nfl"].objection(features)
        # A paper's features must not stay in use unseen.
        self.features.setHidden(features.space == "learned" and not self._details.isChecked())
        buttons = self.methods.buttons
        buttons["nfl"].setEnabled(has_lines)
        buttons["both"].setEnabled(has_lines)
        buttons["other"].setText(how.name.upper() if len(how.name) <= 3 else how.name.title())
        buttons["other"].setToolTip(f"{how.title}. {how.summary}")
        buttons["other"].setVisible(how.name not in buttons)
        self.methods.show_choice(next(filter(self._is_chosen, buttons), "other"))

    def _is_chosen(self, choice: str) -> bool:
        is_both = self.side_by_side and self._index_loader.method == "nfl"
        return choice == ("both" if is_both else self._index_loader.method)
