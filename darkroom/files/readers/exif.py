"""What in EXIF changes how pixels are shown, read without loading exiv2."""

from dataclasses import dataclass

from darkroom.files.color.encodings import Encoding
from darkroom.files.metadata import ifd
from darkroom.files.metadata.resolution import Resolution, of_exif
from darkroom.imaging.spaces import COLOR_SPACES

ORIENTATION, COLOR_SPACE, INTEROP_INDEX = 274, 40961, 1
SRGB_CODE, ADOBE_RGB_CODE = 1, 2
ADOBE_RGB = Encoding.of(COLOR_SPACES["adobe-rgb"], "Adobe RGB (from EXIF)")


@dataclass(frozen=True)
class Hints:
    orientation: int = 1
    encoding: Encoding | None = None
    resolution: Resolution | None = None


def exif_hints(exif: bytes | None) -> Hints:
    """Whatever can be read of an EXIF block, however damaged."""
    image = ifd.parse((exif or b"").removeprefix(b"Exif\0\0"))
    photo = image.folder(ifd.EXIF_FOLDER)
    is_option_file = photo.folder(ifd.INTEROP_FOLDER).data(INTEROP_INDEX).startswith(b"R03")
    code = photo.number(COLOR_SPACE)
    is_adobe = code == ADOBE_RGB_CODE or (is_option_file and code != SRGB_CODE)
    return Hints(image.number(ORIENTATION) or 1, ADOBE_RGB if is_adobe else None, of_exif(image))
