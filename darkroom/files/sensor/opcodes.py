"""DNG's lists of corrections (DNG 1.7, chapter 7). They are big-endian in any file."""

import struct
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from darkroom.files.sensor.optics import NODES, Optics, is_believable, look_up, nodes
from darkroom.imaging.arrays import Array
from darkroom.imaging.geometry import Size

WARP_RECTILINEAR, FIX_VIGNETTE_RADIAL, MAP_POLYNOMIAL, GAIN_MAP = 1, 3, 8, 9
DAMAGE = (struct.error, ValueError, IndexError)


def opcodes(data: bytes) -> Iterator[tuple[int, bytes]]:
    position = 4
    for _ in range(int.from_bytes(data[:4])):
        kind, _version, _flags, length = struct.unpack_from(">4I", data, position)
        position += 16 + length
        yield kind, data[position - length : position]


def optics_of(lists: list[bytes], size: Size, pattern: Array | None) -> Optics | None:
    """`pattern` gives the colour of each place in a mosaic. Raises one of `DAMAGE`."""
    optics, stops = Optics("the file's own profile"), []
    with np.errstate(all="ignore"):
        for number, data in enumerate(lists, 1):
            for kind, body in opcodes(data):
                if kind == GAIN_MAP:
                    stops.append(_gain_map(body, size, pattern if number < 3 else None))
                elif kind == FIX_VIGNETTE_RADIAL:
                    stops.append(_vignette(body, size))
                elif kind == WARP_RECTILINEAR:
                    optics = _warped(optics, body, size)
    optics = replace(optics, shading=np.sum(stops, axis=0) if stops else None)
    if not is_believable(optics):
        raise ValueError("past all reason")
    return optics if stops or optics.shift is not None else None


def apply_polynomials(data: bytes, image: Array) -> None:
    """In place. A lossy DNG's samples are companded by them."""
    for kind, body in opcodes(data):
        if kind == MAP_POLYNOMIAL:
            top, left, bottom, right, plane, planes, down, across, degree = struct.unpack_from(
                ">9I", body
            )
            part = image[top:bottom:down, left:right:across, plane : plane + planes]
            terms = np.frombuffer(body, ">f8", degree + 1, 36).astype(np.float32)
            part[:] = np.polynomial.polynomial.polyval(part, terms)


def _gain_map(body: bytes, size: Size, pattern: Array | None) -> Array:
    top, left, bottom, right, plane, planes, down, across, rows, columns = struct.unpack_from(
        ">10I", body
    )
    step_down, step_across, start_down, start_across, maps = struct.unpack_from(">4dI", body, 40)
    gains = np.frombuffer(body, ">f4", rows * columns * maps, 76).reshape(rows, columns, maps)
    padded = np.pad(np.moveaxis(gains, 2, 0), [(0, 0), (0, 1), (0, 1)], "edge")
    x, y = nodes()
    stops = np.log2(
        look_up(
            padded,
            np.clip((x - start_across) / (step_across or 1), 0, columns - 1) / columns,
            np.clip((y - start_down) / (step_down or 1), 0, rows - 1) / rows,
        )
    )
    if right > left and bottom > top:
        x, y = x * size[0], y * size[1]
        stops *= (
            (x >= left - across) & (x <= right + across) & (y >= top - down) & (y <= bottom + down)
        )
    if pattern is None or pattern.size == 1:
        chosen = range(3) if pattern is not None else range(plane, plane + planes)
        return np.array([stops[min(max(c - plane, 0), maps - 1)] * (c in chosen) for c in range(3)])
    sites = np.tile(pattern, (2, 2))
    covered = sites[top % down :: down, left % across :: across]
    return np.array([stops[0] * np.sum(covered == c) / np.sum(sites == c) for c in range(3)])


def _from_centre(centre: tuple[float, ...], size: Size) -> tuple[Array, Array]:
    """Each node's offset, where the farthest corner lies at 1, and that unit in fractions."""
    extent = np.reshape(size, (2, 1, 1))
    offsets = (nodes() - np.reshape(centre, (2, 1, 1))) * extent
    farthest = np.hypot(*offsets).max()
    return offsets / farthest, farthest / extent


def _vignette(body: bytes, size: Size) -> Array:
    *terms, x, y = struct.unpack_from(">7d", body)
    squared = (_from_centre((x, y), size)[0] ** 2).sum(axis=0)
    stops = np.log2(np.polynomial.polynomial.polyval(squared, [1, *terms]))
    return np.broadcast_to(stops, (3, NODES, NODES))


def _warped(optics: Optics, body: bytes, size: Size) -> Optics:
    planes = int.from_bytes(body[:4])
    terms = np.frombuffer(body, ">f8", 6 * planes, 4).reshape(planes, 6)
    offsets, unit = _from_centre(struct.unpack_from(">2d", body, 4 + 48 * planes), size)
    (x, y), squared, shifts = offsets, (offsets**2).sum(axis=0), []
    for *radial, first, second in terms[:3]:
        scale = np.polynomial.polynomial.polyval(squared, radial) - 1
        across = scale * x + first * 2 * x * y + second * (squared + 2 * x * x)
        down = scale * y + second * 2 * x * y + first * (squared + 2 * y * y)
        shifts.append(np.array([across, down]) * unit)
    if planes < 3:
        return replace(optics, shift=shifts[0])
    return replace(optics, shift=shifts[1], fringes=np.array(shifts[::2]) - shifts[1])
