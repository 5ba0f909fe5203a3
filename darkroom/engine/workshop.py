"""The part of the window's interface that computes, and is slow to import."""

from pathlib import Path
from typing import TYPE_CHECKING

from darkroom.engine import photo, warmup
from darkroom.engine.exporting import lut, mask
from darkroom.engine.models import matching, shoot, slots
from darkroom.engine.readings import film, overlays, removals, things, tools
from darkroom.engine.rendering import automatic, masks
from darkroom.engine.rendering.removals import fillable

if TYPE_CHECKING:
    from darkroom.engine.merging.merge import Merge


class Workshop:
    write_lut = staticmethod(lut.write_lut)

    matched = staticmethod(matching.matched)
    matched_to_camera = staticmethod(matching.matched_to_camera)
    ready_to_match = staticmethod(matching.ready_to_match)
    roughly_matched = staticmethod(matching.roughly_matched)

    agreeing_file = staticmethod(shoot.agreeing_file)
    reference_of = staticmethod(shoot.reference_of)

    load_edit = staticmethod(slots.load_edit)
    load_sidecar = staticmethod(slots.load_sidecar)
    with_measurements = staticmethod(slots.with_measurements)
    with_model = staticmethod(slots.with_model)
    slots = staticmethod(slots.slots)

    photo_of = staticmethod(photo.photo_of)
    pipeline_of = staticmethod(photo.pipeline_of)

    dust = staticmethod(overlays.dust)
    influence = staticmethod(overlays.influence)
    layer = staticmethod(overlays.layer)
    model_selection = staticmethod(overlays.model_selection)
    picked = staticmethod(overlays.picked)
    zone = staticmethod(overlays.zone)

    fillable = staticmethod(fillable)
    about_to_go = staticmethod(removals.about_to_go)
    with_removals = staticmethod(removals.with_removals)

    calibration = staticmethod(film.calibration)
    cropped_to_frame = staticmethod(film.cropped_to_frame)
    with_base_at = staticmethod(film.with_base_at)

    hovered = staticmethod(things.hovered)
    look_for_outlines = staticmethod(things.look_for_outlines)
    other_extents = staticmethod(things.other_extents)
    with_names = staticmethod(things.with_names)
    mask_thumbnails = staticmethod(overlays.mask_thumbnails)
    portraits = staticmethod(things.portraits)

    balance_as_shot = staticmethod(tools.balance_as_shot)
    bands_at = staticmethod(tools.bands_at)
    base_histograms = staticmethod(tools.base_histograms)
    blemishes = staticmethod(tools.blemishes)
    frozen = staticmethod(tools.frozen)
    gallery = staticmethod(tools.gallery)
    heal_sources = staticmethod(tools.heal_sources)
    palette_histograms = staticmethod(tools.palette_histograms)
    proofed = staticmethod(tools.proofed)
    region_at = staticmethod(tools.region_at)
    thumbnail = staticmethod(tools.thumbnail)
    with_white_balance = staticmethod(tools.with_white_balance)
    zones = staticmethod(tools.zones)

    with_auto = staticmethod(automatic.with_auto)
    with_level = staticmethod(automatic.with_level)
    with_lines = staticmethod(automatic.with_lines)

    answerable = staticmethod(masks.answerable)
    not_found = staticmethod(masks.not_found)
    prepare = staticmethod(masks.prepare)
    prepare_outlines = staticmethod(masks.prepare_outlines)
    with_answers = staticmethod(masks.with_answers)
    write_mask = staticmethod(mask.write_mask)

    @staticmethod
    def merge(paths: list[Path]) -> "Merge":
        from darkroom.engine.merging.merge import Merge  # Few sittings need it.

        return Merge(paths)

    warm_up = staticmethod(warmup.warm_up)
