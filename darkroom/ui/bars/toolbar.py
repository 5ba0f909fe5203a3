"""The tools, the options of the one in hand, and Export."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QStackedWidget, QToolBar, QToolButton, QWidget

from darkroom.edit.keys import get
from darkroom.edit.sections import Crop
from darkroom.edit.settings import settings_of
from darkroom.edit.strokes import PICKING, Repair, Stroke
from darkroom.ui.commands.actions import Actions
from darkroom.ui.panels.controls import Controls, check_box, choice_of
from darkroom.ui.panels.selecting import readings
from darkroom.ui.state.mode import BRUSH_OF, TOOLS
from darkroom.ui.state.regions import current_stroke
from darkroom.ui.state.session import Session
from darkroom.ui.tools.painting import SIMILARITY_BRUSHES
from darkroom.ui.widgets.basics import button, row
from darkroom.ui.widgets.slider import Slider
from darkroom.ui.work.renderer import Renderer

ICON_SIZE = QSize(20, 20)


class Toolbar(QToolBar):
    def __init__(self, session: Session, renderer: Renderer, commands: Actions) -> None:
        super().__init__("Tools", movable=False, iconSize=ICON_SIZE)
        self._session, self._controls, self._commands = session, Controls(session), commands
        self._renderer = renderer
        self.toggleViewAction().setVisible(False)
        self._options = QStackedWidget()
        self._options.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        touch = row(self._size("touch"), self._slider("touch", "strength"), None)
        self._pages = {"brush": self._brush(), "dodge": touch, "burn": touch, "crop": self._crop()}
        self._pages["eraser"] = row(self._size("eraser"), self._slider("eraser", "feather"), None)
        self._pages["radial"] = row(self._of_stroke("radial", "feather"), None)
        self._pages["heal"] = self._heal()
        for tool, held in BRUSH_OF.items():
            if tool not in self._pages:
                self._pages[tool] = row(self._size(held), None)
        self._blank = QWidget()
        for page in (*self._pages.values(), self._blank):
            self._options.addWidget(page)
        export = button("Export…", commands["Export"].trigger, tip="Ctrl+E", primary=True)

        self.addWidget(row(*(self._button(name) for name, _, _ in TOOLS.values())))
        self.addSeparator()
        holder = row(self._options, stretch=self._options)
        holder.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.addWidget(holder)
        self.addWidget(row(*map(self._button, ("Undo", "Redo", "Before and after", "Fit")), export))
        self._controls.watch(self._refresh)

    def _refresh(self) -> None:
        self.setEnabled(self._session.source is not None)
        self._options.setCurrentWidget(self._pages.get(self._session.mode.tool, self._blank))

    def _button(self, name: str) -> QToolButton:
        action: QAction = self._commands[name]
        made = QToolButton()
        made.setDefaultAction(action)
        made.setIconSize(ICON_SIZE)
        made.setAccessibleName(name)
        made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        return made

    def _brush(self) -> QWidget:
        mode, declared, controls = self._session.mode, settings_of(Stroke), self._controls
        kind = choice_of(replace(declared["brush"], choices=(*PICKING, "paint")))
        falloff = choice_of(declared["falloff"])
        exclude = check_box(declared["exclude"])
        kind.activated.connect(lambda _: self._set("brush", "brush", kind.currentData()))
        falloff.activated.connect(lambda _: self._set("brush", "falloff", falloff.currentData()))
        exclude.clicked.connect(lambda on: self._set("brush", "exclude", on))

        def refresh() -> None:
            kind.choose(mode.brush.brush)
            falloff.choose(mode.brush.falloff)
            exclude.setChecked(mode.brush.exclude)

        controls.watch(refresh)
        similarity = row(self._slider("brush", "similarity"), falloff)
        controls.shown_when(lambda: mode.brush.brush in SIMILARITY_BRUSHES, similarity)
        soft = controls.shown_when(
            lambda: mode.brush.brush == "paint", self._slider("brush", "feather")
        )
        others = readings(self._session, self._renderer)
        extent = self._of_stroke("thing", "extent")
        return row(kind, self._size("brush"), exclude, similarity, soft, others, extent, None)

    def _heal(self) -> QWidget:
        mode, clone = self._session.mode, check_box(settings_of(Repair)["clone"])

        def set_cloning(on: bool) -> None:
            self._set("healer", "clone", on)
            self._change_repair("Clone" if on else "Heal", "clone", on, None)

        clone.clicked.connect(set_cloning)
        self._controls.watch(lambda: clone.setChecked(mode.healer.clone))
        return row(self._size("healer"), *map(self._of_repair, ("feather", "opacity")), clone, None)

    def _of_repair(self, name: str) -> Slider:
        """Sets the brush, and the repair that is chosen."""
        slider = self._slider("healer", name)
        slider.setObjectName(f"repair.{name}")
        slider.moved.connect(partial(self._change_repair, name.capitalize(), name))
        return slider

    def _change_repair(self, label: str, name: str, value: object, gesture: object) -> None:
        session, index = self._session, self._session.mode.repair
        if index is not None and index < len(session.edit.heal.strokes):
            session.editor.set(label, f"heal.strokes.{index}.{name}", value, gesture)

    def _crop(self) -> QWidget:
        session = self._session
        straighten = self._controls.slider("crop.angle", compact=True)
        straighten.setObjectName("toolbar.angle")
        straighten.track.setFixedWidth(240)  # A horizon is set to a fraction of a degree.
        turns = "Rotate left", "Rotate right", "Flip left to right", "Flip top to bottom"
        return row(
            straighten,
            *map(self._button, turns),
            button("Reset", lambda: session.editor.set("Reset Crop", "crop", Crop())),
            button("Done", lambda: setattr(session.mode, "tool", "brush")),
            None,
        )

    def _size(self, held: str) -> Slider:
        """As a percentage, which reads better than a small fraction."""
        mode, radius = self._session.mode, settings_of(Stroke)["radius"]
        low, high = (100 * end for end in radius.span or (radius.low, radius.high))
        default = 100 * getattr(mode, held).radius
        in_percent = replace(radius, default=default, low=low, high=high, span=None, unit="%")
        slider = Slider(in_percent, compact=True)
        slider.moved.connect(lambda value, _: self._set(held, "radius", round(value / 100, 4)))
        self._controls.watch(lambda: slider.show_value(100 * getattr(mode, held).radius))
        return slider

    def _slider(self, held: str, name: str) -> Slider:
        mode = self._session.mode
        slider = Slider(settings_of(getattr(mode, held).__class__)[name], compact=True)
        slider.moved.connect(lambda value, _: self._set(held, name, value))
        self._controls.watch(lambda: slider.show_value(getattr(getattr(mode, held), name)))
        return slider

    def _of_stroke(self, brush: str, name: str) -> QWidget:
        """A slider for the selected or latest stroke, shown while that is of this brush."""
        session, slider = self._session, Slider(settings_of(Stroke)[name], compact=True)
        slider.setObjectName(f"stroke.{name}")

        def change(value: float, gesture: object) -> None:
            if key := current_stroke(session, brush):
                session.mode.just_selected = True
                session.editor.set(name.capitalize(), f"{key}.{name}", value, gesture)

        def refresh() -> None:
            if key := current_stroke(session, brush):
                slider.show_value(get(session.edit, f"{key}.{name}"))

        slider.moved.connect(change)
        self._controls.watch(refresh)
        return self._controls.shown_when(lambda: current_stroke(session, brush), slider)

    def _set(self, held: str, name: str, value: object) -> None:
        mode = self._session.mode
        setattr(mode, held, replace(getattr(mode, held), **{name: value}))
