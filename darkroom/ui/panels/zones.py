"""The zones panel: tone mapping, and the strip in which each zone is adjusted."""

from dataclasses import replace

from darkroom.edit.keys import setting_at
from darkroom.edit.plain import PlainEdit
from darkroom.edit.sections import ZoneAdjustment
from darkroom.engine import interface as engine
from darkroom.ui.panels.panel import PartPanel
from darkroom.ui.state.session import Session
from darkroom.ui.widgets.basics import button
from darkroom.ui.widgets.slider import Slider
from darkroom.ui.widgets.zone_strip import Band, ZoneStrip
from darkroom.ui.work.reading import Reading
from darkroom.ui.work.renderer import Renderer
from darkroom.ui.work.source import Source
from darkroom.ui.work.worker import Progress

EXPOSURE = setting_at("zones.adjustments.0.exposure")


class ZonesPanel(PartPanel):
    def __init__(self, session: Session, renderer: Renderer) -> None:
        super().__init__(session, "zones")
        self.strip = ZoneStrip()
        self._slider = Slider(replace(EXPOSURE, label="This zone"))
        controls = self.controls
        self.add(controls.slider("zones.key"), controls.choice("zones.curve"))
        self.add(self.strip, self._slider)
        self._invitation = button("Tone-map this photo", self.toggle)
        self.header.insertWidget(1, self._invitation)

        self.strip.pointed.connect(lambda zone: setattr(session.mode, "zone", zone))
        self.strip.chosen_changed.connect(self._refresh)
        self.strip.moved.connect(self._adjust)
        self._slider.moved.connect(self._adjust)
        self.toggled.connect(self._refresh)
        session.opened.connect(lambda: self.strip.show_bands([]))
        controls.watch(self._refresh)
        Reading(self.strip, session, renderer, self._question, _read_bands, self.strip.show_bands)

    @property
    def is_on(self) -> bool:
        return self.session.zones_on

    def _exposures(self) -> dict[int, float]:
        return {one.zone: one.exposure for one in self.session.edit.zones.adjustments}

    def _refresh(self) -> None:
        self._invitation.setVisible(self.is_open and not self.is_on)
        self.strip.show_exposures(self._exposures())
        self._slider.show_value(self.strip.exposure)
        self._slider.setEnabled(self.strip.chosen is not None)

    def _question(self) -> PlainEdit | None:
        edit = self.session.edit
        developed = PlainEdit(**vars(edit.as_cleared()))
        return replace(developed, denoise=edit.denoise, zones=edit.zones) if self.is_on else None

    def _adjust(self, exposure: float, gesture: object) -> None:
        if self.strip.chosen is not None:
            exposure = min(max(exposure, EXPOSURE.low), EXPOSURE.high)
            exposures = sorted((self._exposures() | {self.strip.chosen: exposure}).items())
            adjustments = [ZoneAdjustment(zone, stops) for zone, stops in exposures if stops]
            self.controls.change("zones.adjustments", adjustments, gesture)


def _read_bands(source: Source, edit: PlainEdit, _: Progress) -> list[Band]:
    zones = engine.workshop().zones(source.photo(), edit)
    return [Band(int(zone.number), float(zone.share), int(zone.grey)) for zone in zones]
