"""One module a format, imported only when it is needed. PNG and TIFF `write`; the rest `encode`."""

from collections.abc import Callable
from dataclasses import dataclass

from darkroom.files.color.profiles import Destination, icc_profile
from darkroom.files.formats import Format
from darkroom.files.metadata.resolution import Resolution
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
    resolution: Resolution | None = None
    destination: Destination | None = None
    kind: str = ""

    @property
    def icc(self) -> bytes:
        return self.destination.icc if self.destination else icc_profile(self.color_space)

    @property
    def model(self) -> str:
        return self.destination.model if self.destination else "rgb"

    @property
    def keeps_color_detail(self) -> bool:
        """Whether to store colour at full resolution, where the format has the choice."""
        return self.quality >= 90


def encoder_for(format: Format) -> Callable[[Pixels, Options], bytes | memoryview]:
    encode: Callable[[Pixels, Options], bytes | memoryview]
    match format.name:
        case "jpeg":
            from darkroom.files.writers.jpeg import encode
        case "webp":
            from darkroom.files.writers.webp import encode
        case "avif":
            from darkroom.files.writers.avif import encode
        case "pdf":
            from darkroom.files.writers.pdf import encode
        case "jxl":
            from darkroom.files.writers.jxl import encode
        case _:
            from darkroom.files.writers.exr import encode
    return encode
