"""The controls that make up for the camera: a RAW's, and the lens's."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from darkroom.edit.camera import LIGHTS
from darkroom.ui.panels.controls import Controls
from darkroom.ui.panels.panel import PartPanel
from darkroom.ui.state import models
from darkroom.ui.state.session import Session
from darkroom.ui.widgets.basics import Choice, button, column, quiet_label

AS_SHOT, CUSTOM = "As shot", "Custom"


def kelvin_and_tint(session: Session) -> QWidget:
    def as_shot(index: int) -> float:
        return session.facts.as_shot[index] if session.facts and session.facts.as_shot else 0

    return column(
        Controls(session).slider("raw.kelvin", unset=lambda: as_shot(0)),
        Controls(session).slider("raw.tint", unset=lambda: as_shot(1)),
    )


def rendering(session: Session) -> QWidget:
    tip = "Takes the look and colours of the picture that the camera made from this RAW."
    match = button("Match the camera's JPEG", lambda: models.match_camera(session), tip=tip)
    return column(Controls(session).choice("raw.rendering"), match)


def lights(session: Session) -> QWidget:
    lights: dict[str, tuple[int | None, int | None]] = {AS_SHOT: (None, None), **LIGHTS}
    box = Choice("White balance", {name: name for name in (*lights, CUSTOM)})

    def choose() -> None:
        if light := lights.get(box.currentData()):
            raw = replace(session.edit.raw, enabled=True, kelvin=light[0], tint=light[1])
            session.editor.set(box.currentData(), "raw", raw)

    def refresh() -> None:
        now = session.edit.raw.kelvin, session.edit.raw.tint
        box.choose(next((name for name, light in lights.items() if light == now), CUSTOM))

    box.activated.connect(choose)
    Controls(session).watch(refresh)
    return box


class LensPanel(PartPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "lens", is_open=True)
        self.name = quiet_label(wrap=True)
        look_up = button(
            "Use the lens's profile", lambda: self.controls.change("lens.enabled", True)
        )
        self.add(
            self.name,
            self.controls.shown_when(lambda: self.is_on and not session.lens.is_used, look_up),
            *self.controls.sliders("lens", "distortion", "vignetting", "red", "blue", "defringe"),
        )
        self.controls.watch(self._name_the_lens)

    @property
    def is_on(self) -> bool:
        return self.session.edit.lens.enabled is not False

    def toggle(self) -> None:
        label = f"Lens {'off' if self.is_on else 'on'}"
        self.session.editor.set(label, "lens.enabled", False if self.is_on else None)

    def _name_the_lens(self) -> None:
        lens = self.session.lens
        self.name.setVisible(lens.is_used and lens.is_known)
        found = f"Corrected by {lens.optics.name}." if lens.optics else ""
        self.name.setText(found or "No profile was found for this lens.")
