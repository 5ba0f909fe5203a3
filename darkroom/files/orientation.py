"""EXIF's eight orientations, which say how stored pixels are turned to stand upright."""

import numpy as np

from darkroom.imaging.arrays import Array

ORIENTATIONS = range(1, 9)


def upright(image: Array, orientation: int) -> Array:
    """It may turn the array that it is given."""
    image = np.ascontiguousarray(image)
    if orientation not in range(2, 9):
        return image
    import cv2  # Several times quicker than numpy at moving three-byte pixels.

    if orientation >= 5:
        image = cv2.transpose(image)
    left_right, top_bottom, both = 1, 0, -1
    flip = (None, left_right, both, top_bottom)[(orientation - 1) % 4]
    return image if flip is None else cv2.flip(image, flip, dst=image)


def as_stored(image: Array, orientation: int) -> Array:
    return upright(image, {6: 8, 8: 6}.get(orientation, orientation))


def upright_place(x: float, y: float, orientation: int) -> tuple[float, float]:
    """Where a point of the stored picture goes, in fractions."""
    x, y = (y, x) if orientation in range(5, 9) else (x, y)
    return 1 - x if orientation in (2, 3, 6, 7) else x, 1 - y if orientation in (3, 4, 7, 8) else y


def turned_place(x: float, y: float, drawn_at: int, orientation: int) -> tuple[float, float]:
    """The same place on the sensor, in a frame of another orientation."""
    return upright_place(*upright_place(x, y, {6: 8, 8: 6}.get(drawn_at, drawn_at)), orientation)
