"""The faces that are marked on a photo follow its crop, as MWG's regions and as Microsoft's."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from darkroom.files.metadata.packet import Packet, rewrite, text_of, within
from darkroom.files.orientation import upright_place
from darkroom.imaging.arrays import Array
from darkroom.imaging.geometry import Size

_LEAST_LEFT = 0.3
"""Of a face's area. With less than this in the picture, its name goes."""


@dataclass(frozen=True)
class Place:
    orientation: int
    """Regions lie on the pixels as they were stored."""
    from_photo: Callable[[float, float], tuple[float, float]]
    """From fractions of the upright photo to fractions of the result."""
    size: Size
    """Of the result, without any border."""

    def of_box(self, centre: Array, extent: Array, sheet: Size) -> tuple[Array, Array] | None:
        """Its new centre and extent, as fractions of the sheet. None if it is cropped away."""
        sides = centre + np.array([[-1, 0], [1, 0], [0, -1], [0, 1]]) * extent / 2
        moved = np.array(
            [self.from_photo(*upright_place(x, y, self.orientation)) for x, y in sides]
        )
        low, high = moved.min(axis=0), moved.max(axis=0)
        start, end = low.clip(0, 1), high.clip(0, 1)
        is_outside = (high < 0).any() or (low > 1).any()
        if is_outside or not (end - start).prod() >= _LEAST_LEFT * (high - low).prod():
            return None
        share = np.divide(self.size, sheet)
        return 0.5 + ((start + end) / 2 - 0.5) * share, (end - start) * share


def with_faces_placed(xmp: bytes, place: Place, sheet: Size) -> bytes:
    if b"/schemas/regions/" not in xmp and b"/t/RegionInfo#" not in xmp:
        return xmp
    document = Packet(xmp.decode()).document
    root = document.documentElement
    for size in within(root, "mwg-rs:AppliedToDimensions"):
        _write(size, ("stDim:w", "stDim:h"), sheet)
    for name, move in (("mwg-rs:RegionList", _move_area), ("MPRI:Regions", _move_rectangle)):
        for regions in within(root, name):
            for bag in (*within(regions, "rdf:Bag"), *within(regions, "rdf:Seq"))[:1]:
                items = [one for one in bag.childNodes if one.attributes is not None]
                gone = [bag.removeChild(one) for one in items if not move(one, place, sheet)]
                if len(gone) == len(items):
                    _remove_property(regions, root)
    return "".join(node.toxml() for node in document.childNodes).encode()


def _move_area(region: Any, place: Place, sheet: Size) -> bool:
    names = [f"stArea:{one}" for one in "xywhd"]
    try:
        x, y, width, height, diameter = (
            float(next(map(text_of, within(region, name)), 0)) for name in names
        )
    except ValueError:
        return False
    extent = np.array([width or diameter, height or diameter])
    if (box := place.of_box(np.array([x, y]), extent, sheet)) is None:
        return False
    _write(region, names, [*box[0], *box[1], box[1].max()])
    return True


def _move_rectangle(region: Any, place: Place, sheet: Size) -> bool:
    for node in within(region, "MPReg:Rectangle"):
        try:
            start, extent = np.array(text_of(node).split(","), float).reshape(2, 2)
        except ValueError:
            return False
        if (box := place.of_box(start + extent / 2, extent, sheet)) is None:
            return False
        rewrite(node, ", ".join(f"{one:.6g}" for one in (*(box[0] - box[1] / 2), *box[1])))
    return True


def _write(element: Any, names: Any, numbers: Any) -> None:
    for name, number in zip(names, numbers, strict=True):
        for node in within(element, name):
            rewrite(node, f"{number:.6g}")


def _remove_property(node: Any, root: Any) -> None:
    """The whole of the outermost property that holds it."""
    while node.parentNode.parentNode.localName != "RDF" and node.parentNode is not root:
        node = node.parentNode
    node.parentNode.removeChild(node)
