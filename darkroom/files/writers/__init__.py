"""One module a format, each with `encode(pixels, options)`, imported only when it is needed."""

from collections.abc import Callable
from dataclasses import dataclass

from darkroom.files.formats import Format
from darkroom.files.profiles import icc_profile
from darkroom.imaging.arrays import Pixels


@dataclass(frozen=True)
class Metadata:
    """Each kind in its own standard form, without the wrapping of any one format."""

    exif: bytes = b""
    xmp: bytes = b""
    iptc: bytes = b""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Options:
    color_space: str
    quality: int
    metadata: Metadata

    @property
    def icc(self) -> bytes:
        return icc_profile(self.color_space)


def encoder_for(format: Format) -> Callable[[Pixels, Options], bytes | memoryview]:
    match format.name:
        case "jpeg":
            from darkroom.files.writers.jpeg import encode
        case "png":
            from darkroom.files.writers.png import encode
        case "tiff":
            from darkroom.files.writers.tiff import encode
        case _:
            from darkroom.files.writers.exr import encode
    return encode
