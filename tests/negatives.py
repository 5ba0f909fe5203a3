"""Negatives made from a known photo."""

import numpy as np
from merges import light_of

ORANGE = 0.72, 0.33, 0.16


def negative_of(photo, base=ORANGE, gammas=(0.55, 0.62, 0.72), toes=(0.012,) * 3, border=0):
    """Linear light. A border has a rebate, sprocket holes with bare light, and a black holder."""
    exposure = light_of(photo) / np.float32(toes) + 1
    film = np.float32(base) * exposure ** -np.float32(gammas)
    if not border:
        return film
    scan = np.empty((film.shape[0] + 2 * border, film.shape[1] + 2 * border, 3), np.float32)
    scan[:] = base
    scan[border:-border, border:-border] = film
    for x in range(border, scan.shape[1] - border, border):
        scan[border // 4 : 3 * border // 4, x : x + border // 2] = 1
    scan[:, : border // 3] = scan[:, -border // 3 :] = 0.001
    return scan
