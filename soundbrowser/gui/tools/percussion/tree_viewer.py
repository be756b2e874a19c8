"""A model's trees as questions and answers that unfold."""

import numpy as np
from PySide6.QtWidgets import QHeaderView, QSpinBox, QTreeWidget, QTreeWidgetItem, QWidget

from soundbrowser.gui.kit.widgets.controls import STRETCH, button, label, row
from soundbrowser.gui.kit.widgets.forms import FormDialog
from soundbrowser.gui.kit.widgets.painting import RIGHT
from soundbrowser.gui.kit.wording import counted
from soundbrowser.models.percussion.segmenter import Segmenter
from soundbrowser.models.percussion.tree_arrays import LEAF

_OPEN_LEVELS = 3


class TreeViewer(FormDialog):
    def __init__(self, parent: QWidget, segmenter: Segmenter, title: str) -> None:
        super().__init__(parent, "Decision Trees", None)
        self.resize(820, 580)
        self._segmenter = segmenter
        count = len(segmenter.trees)
        about = "Each 32 ms frame follows the conditions that hold for it, down to a leaf. "
        if count > 1:
            about += (
                f"The scores of all {count} trees are added: above 0 is percussion. "
                "Each tree corrects those before it, so the first shows the broadest rules."
            )
        else:
            about += "A score above 0 is percussion; it is the log-odds among the training frames."
        self.number = QSpinBox(minimum=1, maximum=count, prefix="Tree ", suffix=f" of {count}")
        self.number.setAccessibleName("Tree")
        self.number.valueChanged.connect(self._show_tree)
        self._size = label(role="muted")
        self.nodes = QTreeWidget()
        self.nodes.setAccessibleName("Decision tree")
        self.nodes.setUniformRowHeights(True)
        self.nodes.setHeaderLabels(["Condition", "Leans to", "Score", "Training frames"])
        header = self.nodes.header()
        header.setStretchLastSection(False)
        header.setDefaultSectionSize(115)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self._align(self.nodes.headerItem())
        self.unfold = button("Unfold All", self.nodes.expandAll)
        tools = row(self.number, self._size, STRETCH, self.unfold, spacing=10)
        self.lay_out(f"Model: {title}", label(about, "muted", wrap=True), tools, self.nodes)
        self.number.setVisible(count > 1)
        for each in (self.unfold, self.cancel):
            each.setAutoDefault(False)  # or Enter after a tree's number would press it
        self.nodes.setFocus()
        self._show_tree()

    def _show_tree(self) -> None:
        tree = self._segmenter.trees[self.number.value() - 1]
        names = self._segmenter.features.names
        leaves = np.count_nonzero(tree.feature == LEAF)
        self._size.setText(f"{counted(tree.depth, 'level')}, {leaves:,} leaves")
        self.nodes.clear()

        def add(parent: QTreeWidgetItem, node: int, condition: str) -> None:
            score = tree.score[node]
            leaning = "" if not node else "percussion" if score > 0 else "orchestra"
            cells = [condition, leaning, f"{score:+.3f}" if node else "", f"{tree.share[node]:.1%}"]
            item = QTreeWidgetItem(parent, cells)
            self._align(item)
            if tree.feature[node] != LEAF:
                name, threshold = names[tree.feature[node]], f"{tree.threshold[node]:.3g}"
                add(item, tree.below[node], f"{name}  ≤  {threshold}")
                add(item, tree.above[node], f"{name}  >  {threshold}")

        add(self.nodes.invisibleRootItem(), 0, "Every frame")
        self.nodes.expandToDepth(_OPEN_LEVELS - 1)
        self.nodes.setCurrentIndex(self.nodes.model().index(0, 0))

    @staticmethod
    def _align(item: QTreeWidgetItem) -> None:
        for number in (2, 3):
            item.setTextAlignment(number, RIGHT)
