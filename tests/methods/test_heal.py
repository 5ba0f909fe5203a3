"""Healing, and perspective."""

import cv2
import numpy as np
import pytest
from measures import color_difference, fine_detail, levels_apart, lightness, linear
from pictures import ASTRONAUT, ON_SKY, SAMPLES, edit_of, landscape, photo_of, pixels_of, region

from darkroom import DarkroomError


def healed(*points, **settings):
    return {"strokes": [{"points": list(points), **settings}]}


@pytest.mark.parametrize(
    ("clean", "at"),
    [
        (landscape(512, noise=3), (100, 60)),
        (pixels_of(ASTRONAUT), (225, 78)),
        (pixels_of(SAMPLES / "brick.png"), (250, 250)),
    ],
    ids=["sky", "skin", "brick"],
)
def test_a_blemish_goes_and_the_texture_stays(clean, at):
    spoilt = cv2.circle(clean.copy(), at, 4, (20, 10, 10), -1)
    after = photo_of(spoilt).render(
        edit_of(heal=healed((np.add(at, 0.5) / clean.shape[1::-1]).tolist(), radius=0.01))
    )
    y, x = np.indices(clean.shape[:2])
    inside, soft = (
        np.hypot(x - at[0], y - at[1]) < 6,
        [cv2.GaussianBlur(one, (0, 0), 2) for one in (after, clean)],
    )
    assert color_difference(*(one[inside][None] for one in soft)) < 3
    kept = (
        fine_detail(lightness(after))[inside].mean() / fine_detail(lightness(clean))[inside].mean()
    )
    assert 0.6 < kept < 1.5
    assert (
        levels_apart(
            after[~(np.hypot(x - at[0], y - at[1]) < 9)], clean[np.hypot(x - at[0], y - at[1]) >= 9]
        )
        == 0
    )


def test_a_wire_leaves_no_ghost_in_a_darkened_sky_at_any_size():
    clean = landscape(1500)
    wired = photo_of(cv2.line(clean.copy(), (0, 200), (1500, 300), (20, 20, 20), 5))
    darker = {"regions": [region(ON_SKY, exposure=-2)]}
    edit = edit_of(heal=healed([0, 0.2], [1, 0.3], radius=0.003), **darker)
    for size in (None, 700):
        assert (
            levels_apart(
                wired.render(edit, size)[: (size or 1500) // 4],
                photo_of(clean).render(edit_of(**darker), size)[: (size or 1500) // 4],
            )
            <= 3
        )


def test_a_clone_copies_its_source_and_a_spot_at_the_edge_heals():
    pixels = pixels_of(ASTRONAUT)
    edit = edit_of(heal=healed([0.25, 0.25], radius=0.03, clone=True, source=[[0.75, 0.5]]))
    assert (
        levels_apart(photo_of(pixels).render(edit)[120:136, 120:136], pixels[248:264, 376:392]) <= 1
    )
    cornered = photo_of(cv2.circle(landscape(), (0, 0), 6, (0, 0, 0), -1))
    assert (
        levels_apart(cornered.render(edit_of(heal=healed([0, 0], radius=0.02))), landscape()) <= 3
    )


def test_a_new_spot_does_not_ask_the_vision_model_again(vision, monkeypatch):
    photo, edit = photo_of(landscape()), edit_of(regions=[{"select": "sky", "exposure": -1}])
    before = photo.render(edit)
    monkeypatch.setattr("darkroom.methods.things.description.forward", None)
    assert levels_apart(photo.render(edit.set("heal", healed([0.5, 0.1]))), before) <= 3


@pytest.fixture
def building():
    """A grid of windows, from below and askew. It comes with the lines of its two sides."""
    wall = np.full((600, 800), 200, np.uint8)
    for y, x in np.ndindex(4, 7):
        wall[60 + 130 * y : 150 + 130 * y, 100 + 90 * x : 150 + 90 * x] = 50
    corners = np.float32([[100, 60], [690, 60], [690, 540], [100, 540]])
    seen = np.float32([[190, 70], [640, 90], [690, 550], [100, 524]])
    view = cv2.getPerspectiveTransform(corners, seen)
    sides = (seen[[[0, 3], [1, 2]]] / (800, 600)).tolist()
    return photo_of(cv2.warpPerspective(wall, view, (800, 600), borderValue=200)), sides


def leaning(photo, edit):
    """Degrees, of the windows' sides."""
    lines = (
        cv2.createLineSegmentDetector().detect(photo.render(edit)[..., 0].copy())[0].reshape(-1, 4)
    )
    across, down = (lines[:, 2:] - lines[:, :2]).T
    return np.degrees(np.arctan(abs(across / down)[abs(down) > 50])).max()


def test_lines_or_its_own_edges_stand_a_building_upright(building):
    photo, sides = building
    assert leaning(photo, None) > 8
    assert leaning(photo, photo.level(lines=sides)) < 0.5
    assert leaning(photo, photo.level(upright=True)) < 0.5
    with pytest.raises(DarkroomError, match="lines"):
        photo.level(lines=[[[0, 0], [0, 0]]])


def test_a_horizon_is_levelled():
    tilted = photo_of(np.repeat(np.uint8([[200], [60]]), 300, axis=0).repeat(900, 1)).render(
        edit_of(crop={"angle": 4})
    )
    assert photo_of(tilted).level().crop.angle == pytest.approx(-4, abs=0.2)


@pytest.mark.parametrize(
    "crop", [{"vertical": 1}, {"horizontal": -0.6, "vertical": -0.4, "angle": 3}]
)
def test_perspective_leaves_no_corner_empty_and_strokes_on_their_subject(crop):
    pixels = cv2.circle(np.full((400, 600), 200, np.uint8), (330, 180), 24, 0, -1)
    pixels[[0, -1]] = pixels[:, [0, -1]] = 100
    dab = {
        "strokes": [{"brush": "paint", "points": [[0.551, 0.451]], "radius": 0.04, "feather": 0}]
    }
    photo, edit = photo_of(pixels), edit_of(crop=crop, regions=[dab])
    shown = photo.render(edit)[..., 0]
    assert np.mean((shown > 60) & (shown < 150)) < 0.02
    assert np.mean((photo.mask(edit, 0) > 0.5) != (shown < 60)) < 0.003


def test_opacity_and_feather_let_some_of_what_was_there_show():
    photo = photo_of(
        cv2.circle(np.full((200, 200, 3), 180, np.uint8), (100, 100), 12, (90,) * 3, -1)
    )

    def row(**settings):
        spot = healed([0.5, 0.5], radius=0.04, source=[[0.2, 0.2]], clone=True, **settings)
        return linear(photo.render(edit_of(heal=spot)))[100, :, 0]

    dark, light = linear(np.uint8([90, 180]))
    assert row(opacity=0.5)[100] == pytest.approx((dark + light) / 2, abs=0.01)
    assert row(feather=0)[110] == pytest.approx(dark) and row(feather=1)[110] > (dark + light) / 2


def test_a_collar_beside_a_spot_does_not_bleed_into_the_chin():
    y, x = np.indices((300, 300))
    collar = np.hypot(x - 150, y - 185) < 28
    clean = np.where(collar[..., None], np.uint8([245] * 3), np.uint8([170, 120, 95]))
    spoilt = cv2.circle(clean.copy(), (150, 148), 4, (120, 60, 50), -1)
    after = photo_of(spoilt).render(edit_of(heal=healed([0.5, 0.497], radius=0.04)))
    chin = np.hypot(x - 150, y - 185) > 31
    assert levels_apart(after[chin], clean[chin]) <= 4
