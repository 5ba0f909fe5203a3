"""The tags of a DNG that LibRaw does not pass on, and the RAWs that nothing here decodes."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
import tifffile

from darkroom.files.readers.stored import Unreadable
from darkroom.files.sensor.facts import DAYLIGHT, WHOLE
from darkroom.files.sensor.optics import Box
from darkroom.imaging.arrays import Array
from darkroom.imaging.geometry import Size

CFA, LINEAR_RAW = 32803, 34892
JPEG_XL, GOPRO = (52546, 50002), 9
_JPEG_XS = b"\xff\x10\xff\x50"
_RATIONALS = (5, 10)
_KELVIN_OF_LIGHT = {
    1: 5500, 2: 4200, 3: 2850, 4: 5500, 9: 5500, 10: 6500, 11: 7500, 17: 2856,
    18: 4874, 19: 6774, 20: 5503, 22: 7504, 23: 5003, 24: 3200,
}  # fmt: skip


@dataclass(frozen=True)
class Dng:
    first: tifffile.TiffPage
    page: tifffile.TiffPage
    """The sensor's data."""

    def numbers(self, tag: str | int, *default: float) -> Array:
        found = self.page.tags.get(tag) or self.first.tags.get(tag)
        if found is None:
            return np.array(default, float)
        value: Any = found.value
        values = np.ravel(list(value) if isinstance(value, bytes) else value).astype(float)
        if found.dtype in _RATIONALS and values.size == 2 * found.count:
            return values[::2] / np.where(values[1::2], values[1::2], 1)
        return values

    @property
    def is_beyond_libraw(self) -> bool:
        return self.page.compression in JPEG_XL or self.is_float

    @property
    def is_float(self) -> bool:
        return self.page.dtype is not None and self.page.dtype.kind == "f"

    @property
    def active(self) -> tuple[slice, slice]:
        whole = 0, 0, self.page.imagelength, self.page.imagewidth
        top, left, bottom, right = map(int, self.numbers("ActiveArea", *whole))
        return slice(top, bottom), slice(left, right)

    @property
    def size(self) -> Size:
        rows, columns = self.active
        return columns.stop - columns.start, rows.stop - rows.start

    @property
    def box(self) -> Box:
        start = self.numbers("DefaultCropOrigin", 0, 0)
        return box_of(start, self.numbers("DefaultCropSize", *self.size), self.size)

    @property
    def pattern(self) -> Array | None:
        if self.page.photometric != CFA:
            return np.zeros((1, 1), int) if self.page.samplesperpixel == 1 else None
        shape = self.numbers("CFARepeatPatternDim", 2, 2).astype(int)
        return self.numbers(33422).astype(int).reshape(shape)

    @property
    def noise(self) -> tuple[float, float] | None:
        """Green's part of its NoiseProfile."""
        numbers = self.numbers(51041)
        shot, read = numbers[2:4] if numbers.size == 6 else np.resize(numbers, 2)
        return (float(shot), float(read)) if 0 < shot < 0.1 and 0 <= read < 0.1 else None

    @property
    def opcode_lists(self) -> list[bytes]:
        return [bytes(self.page.tags.valueof(f"OpcodeList{n}", b"")) for n in (1, 2, 3)]

    @property
    def matrices(self) -> tuple[tuple[float, Array], ...]:
        found = []
        for n in (1, 2):
            if (matrix := self.numbers(f"ColorMatrix{n}")).size == 9:
                trim = self.numbers(f"CameraCalibration{n}", *np.eye(3).ravel()).reshape(3, 3)
                analogue = np.diag(self.numbers("AnalogBalance", 1, 1, 1))
                light = int(self.numbers(f"CalibrationIlluminant{n}", 0)[0])
                found.append(
                    (_KELVIN_OF_LIGHT.get(light, DAYLIGHT), analogue @ trim @ matrix.reshape(3, 3))
                )
        return tuple(sorted(found, key=lambda pair: pair[0]))


def box_of(start: Any, extent: Any, size: Size) -> Box:
    """The whole, if the crop makes no sense."""
    if len(start) != 2 or len(extent) != 2 or min(extent) < 8:
        return WHOLE
    (left, top), (right, bottom) = np.divide(start, size), np.add(start, extent) / size
    if min(left, top) < 0 or max(right, bottom) > 1.01:
        return WHOLE
    return float(left), float(top), min(float(right), 1), min(float(bottom), 1)


def read_dng(file: BinaryIO) -> Dng | None:
    """None for any other RAW."""
    file.seek(0)
    pages = []
    with suppress(Exception):  # Cameras bend the format, and LibRaw has the last word.
        pages = list(_pages(tifffile.TiffFile(file)))
    sensed = [page for page in pages if page.photometric in (CFA, LINEAR_RAW)]
    if not sensed:
        return None
    page = max(sensed, key=lambda one: (not one.is_reduced, one.imagewidth))
    _refuse_the_undecodable(page, file)
    return Dng(pages[0], page) if "DNGVersion" in pages[0].tags else None


def _pages(tiff: tifffile.TiffFile) -> Iterator[tifffile.TiffPage]:
    for _, frame in zip(range(8), tiff.pages, strict=False):
        yield (page := frame.aspage())
        for _, inner in zip(range(8), page.pages or (), strict=False):
            yield inner.aspage()


def _refuse_the_undecodable(page: tifffile.TiffPage, file: BinaryIO) -> None:
    if page.compression == GOPRO:
        raise Unreadable(
            "GoPro's GPR cannot be read. Convert it with Adobe DNG Converter or gpr_tools"
        )
    if page.dataoffsets and page.compression != 1:
        file.seek(page.dataoffsets[0])
        if file.read(4) == _JPEG_XS:
            raise Unreadable(
                "Nikon's High Efficiency RAW (HE, HE*) cannot be read. Convert it with "
                "Adobe DNG Converter, or set the camera to Lossless compression"
            )
