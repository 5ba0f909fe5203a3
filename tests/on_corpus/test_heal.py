"""Healing opaque blots on real surfaces, at full size."""

import cv2
import numpy as np
import pytest
from corpus import corpus_photo, needs_corpus, thorough
from measures import color_difference, fine_detail, lightness
from pictures import edit_of, photo_of

pytestmark = [needs_corpus, thorough]
SIDE = 200
# Model-labelled places.
SURFACES = {
    "sky": ("desert", 0.5, 0.2),
    "skin": ("portrait-studio", 0.42, 0.47),
    "masonry": ("tower-b", 0.7, 0.9),
    "grass": ("white-dog", 0.12, 0.85),
}


def healed(clean, radius):
    """The error, that of a smooth fill, and the texture as a share of that around it."""
    away = np.hypot(*(np.indices((SIDE, SIDE)) - SIDE // 2))
    hole, ring = away <= radius, (away > 1.4 * radius) & (away < 2.6 * radius)
    spoilt = np.where(away[..., None] <= 0.8 * radius, np.uint8([30, 20, 20]), clean)
    spot = {"points": [[0.5 + 0.5 / SIDE] * 2], "radius": radius / SIDE}
    after = photo_of(spoilt).render(edit_of(heal={"strokes": [spot]}))
    filled = cv2.inpaint(spoilt, hole.astype(np.uint8), 3, cv2.INPAINT_NS)
    wanted, *results = (cv2.GaussianBlur(z, (0, 0), 2)[hole][None] for z in (clean, after, filled))
    fine = fine_detail(lightness(after))
    return *(color_difference(z, wanted) for z in results), fine[hole].mean() / fine[ring].mean()


@pytest.mark.parametrize("surface", SURFACES)
def test_a_blot_goes(surface, figure):
    name, x, y = SURFACES[surface]
    whole = corpus_photo(name).render()
    centres = np.multiply([(x + 0.01 * step, y) for step in range(-4, 5)], whole.shape[1::-1])
    pieces = [cv2.getRectSubPix(whole, (SIDE, SIDE), tuple(at.round() + 0.5)) for at in centres]
    for radius in (4, 8, 16):
        error, smooth, texture = np.mean([healed(one, radius) for one in pieces], axis=0)
        figure(f"{2 * radius} px: {error:.1f} (smooth fill {smooth:.1f}), texture {texture:.2f}")
        # What a wide blot hid in a coarse texture is beyond any guess.
        assert error < max(3, 2.2 * smooth if radius > 4 else 0) and 0.7 <= texture <= 1.3
