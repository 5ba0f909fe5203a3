"""Controls that are tied to a setting by its key, and made from its declaration."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QWidget

from darkroom.edit.keys import get, setting_at
from darkroom.edit.sections import Region, changes_nothing
from darkroom.edit.settings import Setting
from darkroom.ui.state.session import IN_HAND, REGION, Session
from darkroom.ui.text import choice_title, tooltip
from darkroom.ui.widgets.basics import Choice, labelled
from darkroom.ui.widgets.slider import Slider, described


class Controls:
    def __init__(self, session: Session) -> None:
        self._session = session

    def watch(self, refresh: Callable[[], object]) -> None:
        self._session.changed.connect(refresh)
        refresh()

    def value(self, key: str) -> Any:
        """With no region selected, a region's settings read as their defaults."""
        resolved = self._session.resolve(key)
        return get(self._session.edit, resolved) if resolved else declared(key).default

    def change(self, key: str, value: Any, gesture: object = None) -> None:
        if resolved := self._session.resolve(key):
            self._session.mode.just_selected = False
            self._switch_on(resolved, gesture := gesture or object())
            self._session.editor.set(self.step_label(key), resolved, value, gesture)

    def _switch_on(self, key: str, gesture: object) -> None:
        """A control whose section is off would seem to do nothing."""
        section = re.match(r"(regions\.\d+\.)?(light|grade|denoise|sharpen|raw)\.(?!enabled)", key)
        if section:
            self._session.editor.set("Switch on", f"{section[0]}enabled", True, gesture)

    def shown_when(self, condition: Callable[[], object], widget: QWidget) -> QWidget:
        if not condition():  # It has no parent yet, so showing it now would make it a window.
            widget.hide()
        self._session.changed.connect(lambda: widget.setVisible(bool(condition())))
        return widget

    def slider(
        self,
        key: str,
        *,
        inherits: str = "",
        unset: Callable[[], float] | None = None,
        compact: bool = False,
        label: str = "",
        help: str = "",
        shows_region: bool = False,
    ) -> Slider:
        """Until it is set, it shows the setting that it `inherits`, or what `unset` gives."""
        setting = declared(key)
        if label:
            setting = replace(setting, label=label, help=help or setting.help)
        slider = Slider(setting, compact=compact)
        slider.setObjectName(key.removeprefix(IN_HAND))

        def refresh() -> None:
            if (value := self.value(key)) is None:
                slider.show_value(unset() if unset else self.value(inherits), inherited=True)
            else:
                slider.show_value(value)

        slider.moved.connect(lambda value, gesture: self.change(key, value, gesture))
        if shows_region:
            slider.moved.connect(lambda *_: self._show_idle_region())
        self.watch(refresh)
        return slider

    def sliders(self, section: str, *names: str) -> list[Slider]:
        return [self.slider(f"{section}.{name}") for name in names]

    def choice(self, key: str) -> QWidget:
        setting = declared(key)
        box = choice_of(setting)
        box.setObjectName(key)
        box.activated.connect(lambda _: self.change(key, box.currentData()))
        self.watch(lambda: box.choose(self.value(key)))
        return labelled(setting.label, box)

    def flag(self, key: str) -> QCheckBox:
        box = check_box(declared(key))
        box.setObjectName(key.removeprefix(IN_HAND))
        box.clicked.connect(lambda on: self.change(key, on))
        self.watch(lambda: box.setChecked(self.value(key)))
        return box

    def _show_idle_region(self) -> None:
        """One that changes nothing yet can only be seen by its overlay."""
        region = self._session.region
        self._session.mode.just_selected = bool(region and changes_nothing(region))

    def step_label(self, key: str) -> str:
        session, label = self._session, declared(self._session.resolve(key) or key).label
        if key.startswith((REGION, IN_HAND)) and session.region:
            return f"{region_title(session.region, session.mode.region or 0)}: {label}"
        owner = declared(key.split(".")[0]).label
        return label if owner == label else f"{owner}: {label}"


def declared(key: str) -> Setting:
    return setting_at(key.removeprefix(IN_HAND).format(region=0, mixing="saturation"))


def region_title(region: Region, index: int) -> str:
    return region.name or f"Region {index + 1}"


def choice_of(setting: Setting) -> Choice:
    box = Choice(setting.label, {choice_title(choice): choice for choice in setting.choices})
    box.setToolTip(tooltip(described(setting)))
    return box


def check_box(setting: Setting) -> QCheckBox:
    box = QCheckBox(setting.label)
    box.setAccessibleName(setting.label)
    box.setToolTip(tooltip(described(setting)))
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return box
