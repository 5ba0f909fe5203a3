"""The Adjust tab: one set of controls, for the whole photo or for the selected region."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce

from PySide6.QtWidgets import QHBoxLayout, QWidget

from darkroom.edit.keys import get, put, setting_at
from darkroom.edit.process import choices
from darkroom.ui import theme
from darkroom.ui.panels import camera, grade
from darkroom.ui.panels.controls import Controls, declared, region_title
from darkroom.ui.panels.panel import Panel
from darkroom.ui.state import automatic, regions
from darkroom.ui.state.session import IN_HAND, REGION, Session
from darkroom.ui.state.vision import FINDABLE
from darkroom.ui.text import tooltip
from darkroom.ui.widgets.basics import Choice, button, column, icon_button, text_button
from darkroom.ui.widgets.slider import Slider

LIGHT, GRADE = f"{IN_HAND}light", f"{IN_HAND}grade"
_TONES = "exposure", "contrast", "highlights", "shadows", "whites", "blacks"
_COLORS = "temperature", "tint", "vibrance", "saturation"
_DETAILS = "clarity", "texture", "dehaze"
_SWITCHED = "light", "grade", "denoise", "sharpen"
_COLOR_FIRST = 1.5
"""Coloured speckles go sooner than grain, since nobody misses them."""


class Target(QWidget):
    """Says what the controls below will change, and chooses another."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._listed = session, list[str]()
        self.box = Choice("What to adjust", {})
        self.box.setObjectName("target")
        self.box.activated.connect(self._choose)
        self._switch = icon_button("switch-on", "Switch these changes on or off", self._toggle)
        tip = "Leaves this region, to adjust the whole photo. (A)"
        back = button("Whole photo", partial(regions.let_go, session), tip=tip)
        controls = Controls(session)
        controls.shown_when(lambda: session.region, back)
        self.setLayout(layout := QHBoxLayout())
        layout.setContentsMargins(10, 3, 4, 3)
        layout.addWidget(self.box, 1)
        layout.addWidget(back)
        layout.addWidget(self._switch)
        self._shown: tuple[bool, bool] | None = None
        controls.watch(self._refresh)

    def _switches(self) -> list[str]:
        region = self._session.resolve(f"{REGION}.visible")
        return [region] if region else [f"{one}.enabled" for one in _SWITCHED]

    def _is_on(self) -> bool:
        return all(get(self._session.edit, key) for key in self._switches())

    def _toggle(self) -> None:
        edit, is_on = self._session.edit, self._is_on()
        edit = reduce(lambda edit, key: put(edit, key, not is_on), self._switches(), edit)
        self._session.editor.apply(f"{self.box.currentText()} {'off' if is_on else 'on'}", edit)

    def _choose(self) -> None:
        chosen, mode = self.box.currentData(), self._session.mode
        if isinstance(chosen, str):
            self._session.vision.find(chosen)
        else:
            mode.region, mode.stroke, mode.just_selected = chosen, None, chosen is not None
        self._refresh()

    def _refresh(self) -> None:
        session, box = self._session, self.box
        titles = [region_title(one, index) for index, one in enumerate(session.edit.regions)]
        if titles != self._listed or not box.count():
            self._listed = titles
            box.clear()
            box.addItem("The whole photo", None)
            for index, title in enumerate(titles):
                box.addItem(f"Region: {title}", index)
            box.insertSeparator(box.count())
            for name in FINDABLE:
                box.addItem(f"Select the {name.lower()}", name)
        box.setCurrentIndex(0 if session.region is None else 1 + (session.mode.region or 0))
        if (shown := (bool(session.region), self._is_on())) != self._shown:
            self._shown = shown
            box.setStyleSheet(theme.IN_REGION if session.region else "")
            self._switch.setIcon(theme.icon("switch-on" if shown[1] else "switch-off"))
            self._switch.setAccessibleDescription("On" if shown[1] else "Off")


class Group(Panel):
    """Controls from several parts of the edit, which are reset together."""

    def __init__(self, session: Session, title: str, keys: list[str], photos: list[str]) -> None:
        super().__init__(session, title, is_open=True)
        self._keys, self._photos = keys, photos
        reset = icon_button("reset", f"Reset {title}", self._reset)
        self.header.addWidget(self.controls.shown_when(self._changed, reset))

    def of_the_photo(self, widget: QWidget, when: Callable[[], object] = lambda: True) -> QWidget:
        return self.controls.shown_when(lambda: not self.session.region and when(), widget)

    def _changed(self) -> list[str]:
        keys = self._keys + ([] if self.session.region else self._photos)
        resolved = filter(None, map(self.session.resolve, keys))
        return [key for key in resolved if get(self.session.edit, key) != setting_at(key).default]

    def _reset(self) -> None:
        edit = self.session.edit
        for key in self._changed():
            edit = put(edit, key, setting_at(key).default)
        self.session.editor.apply(f"Reset {self.title}", edit)


def light_group(session: Session) -> Group:
    group = Group(session, "Light", [f"{LIGHT}.{one}" for one in _TONES], [])
    auto = text_button("Auto", lambda: automatic.auto(session))
    auto.setToolTip(tooltip("Sets the light and the colour for this photo."))
    group.header.insertWidget(1, group.of_the_photo(auto))
    group.add(*group.controls.sliders(LIGHT, *_TONES))
    return group


def color_group(session: Session) -> Group:
    keys = [*(f"{LIGHT}.{one}" for one in _COLORS), GRADE]
    group = Group(session, "Colour", keys, ["raw.kelvin", "raw.tint"])
    controls = group.controls

    def has_kelvin() -> bool:
        return bool(session.facts and session.facts.as_shot and not session.region)

    def has_relative() -> bool:
        """A RAW needs no second balance, unless Auto or a preset has given it one."""
        return not has_kelvin() or bool(session.edit.light.temperature or session.edit.light.tint)

    group.header.insertWidget(1, _eyedropper(session))
    group.header.insertWidget(1, controls.shown_when(has_kelvin, camera.lights(session)))
    group.add(
        controls.shown_when(has_kelvin, camera.kelvin_and_tint(session)),
        controls.shown_when(has_relative, column(*controls.sliders(LIGHT, *_COLORS[:2]))),
        *controls.sliders(LIGHT, *_COLORS[2:]),
        controls.flag(f"{GRADE}.monochrome"),
        group.fold("Curves", grade.curves(group), *controls.sliders(GRADE, "black", "white")),
        group.fold("Mixer", grade.mixer(group)),
        group.fold("Wheels", grade.wheels(group)),
    )
    return group


def detail_group(session: Session) -> Group:
    keys = [*(f"{LIGHT}.{one}" for one in _DETAILS), f"{IN_HAND}sharpen.amount"]
    keys += [f"{IN_HAND}denoise", f"{REGION}.blur"]
    group = Group(session, "Detail", keys, ["sharpen", "raw.noise", "raw.sharpen"])
    controls = group.controls

    def is_raw() -> bool:
        is_finished = session.facts and session.facts.raw and choices(session.edit).finishes_raw
        return bool(is_finished and not session.region)

    def has_plain_noise() -> bool:
        return not is_raw() or bool(session.edit.denoise.luminance or session.edit.denoise.color)

    def has_grade() -> bool:
        return bool(replace(controls.value(GRADE), amount=1) != declared(GRADE).default)

    finer = column(*controls.sliders("sharpen", "radius", "masking"))
    developing = column(
        controls.slider("raw.sharpen", label="Raw sharpening"), camera.rendering(session)
    )
    group.add(
        *controls.sliders(LIGHT, *_DETAILS),
        controls.slider(f"{IN_HAND}sharpen.amount"),
        controls.shown_when(is_raw, controls.slider("raw.noise", label="Noise reduction")),
        controls.shown_when(has_plain_noise, _noise(session)),
        controls.shown_when(lambda: session.region, controls.slider(f"{REGION}.blur")),
        group.fold(
            "More",
            group.of_the_photo(finer, lambda: session.edit.sharpen.amount),
            controls.slider(f"{LIGHT}.protect_whites"),
            controls.shown_when(
                has_grade,
                controls.slider(
                    f"{GRADE}.amount", label="Grade", help="Scales the curves, mixer and wheels."
                ),
            ),
            controls.shown_when(is_raw, developing),
        ),
    )
    return group


def _noise(session: Session) -> Slider:
    controls, key = Controls(session), f"{IN_HAND}denoise"
    help = "Smooths grain and coloured speckles."
    slider = Slider(replace(declared("denoise.luminance"), label="Noise reduction", help=help))
    slider.setObjectName("denoise")

    def change(amount: float, gesture: object) -> None:
        both = {"luminance": amount, "color": round(min(_COLOR_FIRST * amount, 1), 3)}
        controls.change(key, both, gesture)

    def refresh() -> None:
        own = controls.value(key)
        slider.show_value(own.luminance or own.color / _COLOR_FIRST)

    slider.moved.connect(change)
    controls.watch(refresh)
    return slider


def _eyedropper(session: Session) -> QWidget:
    mode = session.mode

    def toggle() -> None:
        mode.tool = "brush" if mode.tool == "eyedropper" else "eyedropper"

    dropper = icon_button("eyedropper", "Pick a grey for the white balance", toggle, checkable=True)
    session.changed.connect(lambda: dropper.setChecked(mode.tool == "eyedropper"))
    return dropper
