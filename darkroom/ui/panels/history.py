"""The history list, and named snapshots."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from darkroom.edit.parts import rendition_of, with_rendition
from darkroom.edit.plain import Snapshot
from darkroom.ui import theme
from darkroom.ui.panels.panel import Panel
from darkroom.ui.state.session import Session
from darkroom.ui.text import tooltip
from darkroom.ui.widgets.basics import button, column, icon_button, row


class HistoryPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "History")
        self.list = _list("History", 150)
        self._shown: tuple[list[str], int] = [], 0
        self.add(self.list)
        self.list.currentRowChanged.connect(session.editor.go_to)
        self.toggled.connect(self._refresh)
        session.changed.connect(self._refresh)

    def _refresh(self) -> None:
        document = self.session.editor.document
        if not (document and self.is_open):
            return
        history = document.history
        labels = [step.label for step in history.steps]
        if (labels, history.position) == self._shown:
            return
        with QSignalBlocker(self.list):
            if labels != self._shown[0]:
                self.list.clear()
                self.list.addItems(labels)
            for place in range(len(labels)):
                undone = place > history.position
                self.list.item(place).setForeground(theme.FAINT if undone else theme.TEXT)
            self.list.setCurrentRow(history.position)
        self._shown = labels, history.position


class SnapshotsPanel(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Snapshots")
        self.list = _list("Snapshots", 76)
        self.list.setToolTip(tooltip("Double-click to rename."))
        self._names: list[str] = []
        self._compare = button("Compare", self.compare, tip="Shows it beside the present edit.")
        self._compare.setCheckable(True)
        self._buttons = row(
            self._compare,
            button("Go back to it", self.restore, tip="You can undo this."),
            None,
            icon_button("delete", "Delete the snapshot", self.delete),
        )
        listed = column(self.list, self._buttons)
        self.add(
            button("Take a snapshot", self.take, tip="Keeps the edit as it is now, by name."),
            self.controls.shown_when(lambda: session.edit.snapshots, listed),
        )
        self.list.itemChanged.connect(self._rename)
        self.list.currentRowChanged.connect(self._follow_choice)
        session.changed.connect(self._refresh)

    @property
    def chosen(self) -> Snapshot | None:
        snapshots, place = self.session.edit.snapshots, self.list.currentRow()
        return snapshots[place] if 0 <= place < len(snapshots) else None

    def take(self) -> None:
        edit, count = self.session.edit, len(self.session.edit.snapshots)
        snapshot = Snapshot(f"Snapshot {count + 1}", rendition_of(edit))
        if self.session.editor.set("Take a snapshot", f"snapshots.{count}", snapshot):
            self.set_open(True)
            self.list.setCurrentRow(count)

    def compare(self) -> None:
        mode = self.session.mode
        mode.compared, mode.split = (None, None) if mode.compared else (self.chosen, 0.5)

    def restore(self) -> None:
        if snapshot := self.chosen:
            edit = with_rendition(self.session.edit, snapshot.edit)
            self.session.editor.apply(f"Back to {snapshot.name}", edit)

    def delete(self) -> None:
        snapshots, place = self.session.edit.snapshots, self.list.currentRow()
        if self.chosen:
            rest = snapshots[:place] + snapshots[place + 1 :]
            self.session.editor.set("Delete snapshot", "snapshots", rest)
            self._follow_choice()

    def _rename(self, item: QListWidgetItem) -> None:
        key = f"snapshots.{self.list.row(item)}.name"
        self._names[self.list.row(item)] = item.text()
        self.session.editor.set("Rename snapshot", key, item.text())
        self._refresh()
        self._follow_choice()

    def _follow_choice(self) -> None:
        if self.session.mode.compared:
            self.session.mode.compared = self.chosen

    def _refresh(self) -> None:
        self._compare.setChecked(self.session.mode.compared is not None)
        names = [snapshot.name for snapshot in self.session.edit.snapshots]
        if names == self._names:
            return
        self._names, place = names, self.list.currentRow()
        with QSignalBlocker(self.list):
            while self.list.count() > len(names):
                self.list.takeItem(0)
            for number, name in enumerate(names):
                item = self.list.item(number) or QListWidgetItem(self.list)
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
                item.setText(name)
            self.list.setCurrentRow(min(max(place, 0), len(names) - 1))


def _list(name: str, height: int) -> QListWidget:
    made = QListWidget()
    made.setAccessibleName(name)
    made.setFixedHeight(height)
    made.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return made
