"""EXIF, XMP and IPTC. The only module that uses exiv2, which is under the GPL."""

from dataclasses import dataclass
from pathlib import Path

from darkroom.files.formats import Format
from darkroom.files.writers import Metadata


@dataclass(frozen=True)
class Camera:
    name: str = ""
    lens: str = ""
    seconds: float | None = None
    f_number: float | None = None
    iso: float | None = None


def read_camera(path: Path) -> Camera:
    return Camera()


def metadata_for_export(
    source: Path, size: tuple[int, int], format: Format, color_space: str, strip_gps: bool
) -> Metadata:
    return Metadata()
