"""Finds faces that look at the camera, with scikit-image's cascade."""

from darkroom.imaging.arrays import Plane
from darkroom.imaging.scipy_process import importing

Face = tuple[float, float, float]
"""The centre's x and y, and the width, in pixels."""


def faces_in(lightness: Plane) -> list[Face]:
    with importing():
        from skimage.data import lbp_frontal_face_cascade_filename
        from skimage.feature import Cascade

    if min(lightness.shape) < 24:
        return []
    found = Cascade(lbp_frontal_face_cascade_filename()).detect_multi_scale(
        lightness / 100,
        scale_factor=1.15,
        step_ratio=1.3,
        min_size=(24, 24),
        max_size=(min(lightness.shape),) * 2,
        min_neighbor_number=4,
    )
    return [(f["c"] + f["width"] / 2, f["r"] + f["height"] / 2, f["width"]) for f in found]
