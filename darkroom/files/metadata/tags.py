"""Which metadata stays true of an exported picture, and what must be corrected."""

import re
from dataclasses import dataclass
from fractions import Fraction

from darkroom.files.formats import Format
from darkroom.files.metadata.faces import Place
from darkroom.files.metadata.panorama import WHOLE, Part
from darkroom.files.metadata.resolution import Resolution

DESCRIPTIVE_IMAGE_TAGS = re.compile(
    r"Make|Model|Software|ProcessingSoftware|HostComputer|DateTime|DateTimeOriginal|Artist"
    r"|Copyright|ImageDescription|DocumentName|PageName|Rating|RatingPercent|XP\w+"
    r"|[XY]Resolution|ResolutionUnit|ExposureTime|FNumber|FocalLength|ISOSpeedRatings"
)
"""The rest of the first folder says how the source's pixels were stored, and would break a TIFF."""

STALE_EXIF = re.compile(
    r"Exif\.(Thumbnail|Sub(Image|Thumb)\d|Image\d|Iop|Mpf\w+|PanasonicRaw|\w+Preview)\."
    r"|Exif\.Photo\.(Gamma|CompressedBitsPerPixel|Pixel[XY]Dimension|ColorSpace)$"
    r"|Exif\.Nikon3\.ScanIFD"  # An offset that exiv2 does not correct.
    r"|\.(Thumbnail|Preview)(Image)?(Offset|Start|Length|Size)?$"
)
STALE_XMP = re.compile(
    # Gain maps, depth maps and clips that followed the source's pixels in its file.
    r"Xmp\.(hdrgm|HDRGainMap|apdi|G?Container|GDepth|GImage|GAudio|xmpNote)\."
    r"|Xmp\.G?Camera\.(MotionPhoto|MicroVideo)"
    # Other editors' settings, which they would apply to the finished picture again.
    r"|Xmp\.(crs|crss|darktable)\."
    r"|Xmp\.xmp\.Thumbnails|Xmp\.dc\.format|Xmp\.photoshop\.(ICCProfile|ColorMode)"
    r"|Xmp\.exifEX\.(Gamma|InteroperabilityIndex)|\.NativeDigest"
    r"|Xmp\.tiff\.(BitsPerSample|Compression|PhotometricInterpretation|SamplesPerPixel|YCbCr"
    r"|PlanarConfiguration|WhitePoint|PrimaryChromaticities|TransferFunction|ReferenceBlackWhite)"
)
UNFOLLOWED_PLACES = re.compile(
    r"Xmp\.(acdsee-rs\.|iptcExt\.ImageRegion)|(Exif\.Photo|Xmp\.exif)\.Subject(Area|Location)"
)
"""Places on the picture that a crop or a turn would make wrong."""
STALE_IPTC = re.compile(r"\.(Preview\w*|ImageOrientation)$")
POSITION = re.compile(r"(?i:gps|latitude|longt?itude|altitude)|(Lat|Lon)$")

IPTC_AS_XMP = {
    "ObjectName": "Xmp.dc.title",
    "Caption": "Xmp.dc.description",
    "Keywords": "Xmp.dc.subject",
    "Byline": "Xmp.dc.creator",
    "Copyright": "Xmp.dc.rights",
    "BylineTitle": "Xmp.photoshop.AuthorsPosition",
    "Headline": "Xmp.photoshop.Headline",
    "Credit": "Xmp.photoshop.Credit",
    "Source": "Xmp.photoshop.Source",
    "Writer": "Xmp.photoshop.CaptionWriter",
    "SpecialInstructions": "Xmp.photoshop.Instructions",
    "TransmissionReference": "Xmp.photoshop.TransmissionReference",
    "DateCreated": "Xmp.photoshop.DateCreated",
    "Category": "Xmp.photoshop.Category",
    "SuppCategory": "Xmp.photoshop.SupplementalCategories",
    "City": "Xmp.photoshop.City",
    "ProvinceState": "Xmp.photoshop.State",
    "CountryName": "Xmp.photoshop.Country",
    "CountryCode": "Xmp.iptc.CountryCode",
    "SubLocation": "Xmp.iptc.Location",
}
XMP_AS_EXIF = {
    "Xmp.dc.description": ("ImageDescription", "XPComment"),
    "Xmp.dc.creator": ("Artist", "XPAuthor"),
    "Xmp.dc.rights": ("Copyright",),
    "Xmp.xmp.Rating": ("Rating", "RatingPercent"),
    "Xmp.dc.title": (None, "XPTitle"),
    "Xmp.dc.subject": (None, "XPKeywords"),
}
"""The tag that takes a sidecar's value, and then those that would contradict it."""
NOT_FROM_SIDECARS = re.compile(r"Xmp\.(tiff|xmpMM|digiKam\.ImageHistory|exif\.(?!GPS|DateTime))")
IN_EITHER_FOLDER = (
    "ExposureTime", "ShutterSpeedValue", "FNumber", "ApertureValue", "FocalLength",
    "ISOSpeedRatings",
)  # fmt: skip
LENS_NUMBERS = (
    "Exif.CanonCs.LensType", "Exif.NikonLd1.LensIDNumber", "Exif.NikonLd2.LensIDNumber",
    "Exif.NikonLd3.LensIDNumber", "Exif.OlympusEq.LensType", "Exif.Pentax.LensType",
)  # fmt: skip
SIZE_OF_THE_FRAME = (
    "PixelXDimension", "PixelYDimension", "FocalPlaneXResolution", "FocalPlaneResolutionUnit"
)  # fmt: skip
ALREADY_APPLIED = {
    "shading": "VignetteCorrectionAlreadyApplied",
    "shift": "DistortionCorrectionAlreadyApplied",
    "fringes": "LateralChromaticAberrationCorrectionAlreadyApplied",
}
PANORAMA = "Xmp.GPano."
UPRIGHT, SRGB_CODE, UNCALIBRATED = 1, 1, 0xFFFF


@dataclass(frozen=True)
class Export:
    size: tuple[int, int]
    format: Format
    color_space: str
    strip_gps: bool
    resolution: Resolution | None = None
    part: Part | None = WHOLE
    """What it shows of the photo. None if that is turned, tilted or mirrored."""
    artist: str = ""
    copyright: str = ""
    place: Place | None = None

    @property
    def holds_iptc(self) -> bool:
        """The other formats get IPTC's fields in their XMP form."""
        return self.format.name in ("jpeg", "png", "tiff")

    def keeps_exif(self, key: str) -> bool:
        _, group, tag = key.split(".", 2)
        if group == "Image":
            return bool(DESCRIPTIVE_IMAGE_TAGS.fullmatch(tag))
        if self.part != WHOLE and UNFOLLOWED_PLACES.match(key):
            return False
        return not STALE_EXIF.search(key) and not self._hides(key)

    def keeps_xmp(self, key: str) -> bool:
        if self.part is None and key.startswith(PANORAMA):
            return False
        if self.part != WHOLE and UNFOLLOWED_PLACES.match(key):
            return False
        return not STALE_XMP.search(key) and not self._hides(key)

    def corrected_exif(self) -> dict[str, int | str]:
        corrected: dict[str, int | str] = {
            "Exif.Photo.PixelXDimension": self.size[0],
            "Exif.Photo.PixelYDimension": self.size[1],
            "Exif.Photo.ColorSpace": self._color_space_code,
        }
        # AVIF keeps its orientation elsewhere. Pillow would move it, and damage the maker notes.
        if self.format.name != "avif":
            corrected["Exif.Image.Orientation"] = UPRIGHT
        corrected |= self._resolution("Exif.Image")
        index = {"srgb": "R98", "adobe-rgb": "R03"}.get(self.color_space)
        if index and self.format.name != "tiff":  # TIFF does not allow it.
            corrected["Exif.Iop.InteroperabilityIndex"] = index
        return corrected

    def required_exif(self) -> dict[str, int | str]:
        """What the standard asks of every JPEG, for a source that lacks it."""
        if self.format.name != "jpeg":
            return {}
        return {
            "Exif.Image.XResolution": "72/1",
            "Exif.Image.YResolution": "72/1",
            "Exif.Image.ResolutionUnit": 2,
            "Exif.Image.YCbCrPositioning": 1,
            "Exif.Photo.ExifVersion": "48 50 51 50",
            "Exif.Photo.ComponentsConfiguration": "1 2 3 0",
            "Exif.Photo.FlashpixVersion": "48 49 48 48",
        }

    def corrected_xmp(self) -> dict[str, str]:
        """For those that the source has."""
        return {
            "Xmp.tiff.Orientation": str(UPRIGHT),
            "Xmp.tiff.ImageWidth": str(self.size[0]),
            "Xmp.tiff.ImageLength": str(self.size[1]),
            "Xmp.exif.PixelXDimension": str(self.size[0]),
            "Xmp.exif.PixelYDimension": str(self.size[1]),
            "Xmp.exif.ColorSpace": str(self._color_space_code),
            **self._resolution("Xmp.tiff"),
        }

    @property
    def needs_exif(self) -> bool:
        """For the resolution, where the format has no other place for it."""
        return bool(self.resolution) and not self.holds_iptc

    def _resolution(self, group: str) -> dict[str, str]:
        if self.resolution is None:
            return {}
        across, down = (Fraction(dpi).limit_denominator(1000) for dpi in self.resolution)
        return {
            f"{group}.XResolution": f"{across.numerator}/{across.denominator}",
            f"{group}.YResolution": f"{down.numerator}/{down.denominator}",
            f"{group}.ResolutionUnit": "2",
        }

    @property
    def _color_space_code(self) -> int:
        return SRGB_CODE if self.color_space == "srgb" else UNCALIBRATED

    def _hides(self, key: str) -> bool:
        return self.strip_gps and bool(POSITION.search(key))
