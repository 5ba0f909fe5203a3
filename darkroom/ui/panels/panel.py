"""What the panels share: a heading that folds, a switch and a reset."""

from PySide6.QtWidgets import QWidget

from darkroom.edit.keys import setting_at
from darkroom.edit.parts import PARTS, is_changed, with_parts
from darkroom.edit.plain import PlainEdit
from darkroom.edit.settings import settings_of
from darkroom.ui import theme
from darkroom.ui.panels.controls import Controls
from darkroom.ui.state.session import Session
from darkroom.ui.widgets.basics import icon_button
from darkroom.ui.widgets.folding import Fold


class Panel(Fold):
    def __init__(self, session: Session, title: str, *, is_open: bool = False) -> None:
        super().__init__(title, session.preferences, title, is_open=is_open)
        self.session, self.controls, self.title = session, Controls(session), title
        self.setObjectName("panel")
        self.heading.setObjectName("heading")
        self.setContentsMargins(4, 1, 4, 0)
        self.body.setContentsMargins(6, 0, 2, 3)

    def fold(self, title: str, *widgets: QWidget, is_open: bool = False) -> Fold:
        fold = Fold(title, self.session.preferences, f"{self.title}.{title}", is_open=is_open)
        fold.add(*widgets)
        return fold


class PartPanel(Panel):
    """The controls of one part of the edit."""

    def __init__(
        self, session: Session, part: str, *, switch: str = "", is_open: bool = False
    ) -> None:
        super().__init__(session, PARTS[part].title, is_open=is_open)
        self._part, self._switch_key = part, switch or f"{part}.enabled"
        self.reset = icon_button("reset", f"Reset {self.title}", self._reset)
        self.switch = icon_button("switch-on", f"Switch {self.title} on or off", self.toggle)
        self.header.addWidget(self.reset)
        self.header.addWidget(self.switch)
        self._shown_on: bool | None = None
        self.controls.watch(self._refresh_header)

    @property
    def is_on(self) -> bool:
        return bool(self.controls.value(self._switch_key))

    def toggle(self) -> None:
        label = f"{self.title} {'off' if self.is_on else 'on'}"
        self.session.editor.set(label, self._switch_key, not self.is_on)

    def _reset(self) -> None:
        neutral = with_parts(self.session.edit, PlainEdit(), [self._part])
        self.session.editor.apply(f"Reset {self.title}", neutral)

    def _refresh_header(self) -> None:
        self.reset.setVisible(is_changed(self.session.edit, self._part))
        if self.is_on != self._shown_on:
            self._shown_on = self.is_on
            icon = "switch-on" if self.is_on else "switch-off"
            self.switch.setIcon(theme.icon(icon))
            self.switch.setAccessibleDescription("On" if self.is_on else "Off")
            self.body.setEnabled(self.is_on)


def plain_panel(session: Session, part: str, *, is_open: bool = False) -> PartPanel:
    """For a part that has no panel of its own: a slider for each of its numbers."""
    panel, declared = PartPanel(session, part, is_open=is_open), settings_of(setting_at(part).of)
    numbers = (name for name in declared if declared[name].kind == "number")
    panel.add(*panel.controls.sliders(part, *numbers))
    return panel
