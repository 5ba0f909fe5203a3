"""What an XMP sidecar says of a photo, in the forms of the other blocks that say the same."""

import re
from collections.abc import Mapping

_TAKEN = ("Xmp.exif.DateTimeOriginal", "Xmp.photoshop.DateCreated")
_DIGITISED = ("Xmp.exif.DateTimeDigitized", "Xmp.xmp.CreateDate")
_MOMENT = re.compile(
    r"(\d{4})[-:](\d\d)[-:](\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(?:\.(\d+))?(Z|[-+]\d\d:\d\d)?)?"
)
_PLAIN_TWINS = {
    "Xmp.aux.Lens": "Exif.Photo.LensModel",
    "Xmp.exifEX.LensModel": "Exif.Photo.LensModel",
    "Xmp.exifEX.LensMake": "Exif.Photo.LensMake",
    "Xmp.tiff.Make": "Exif.Image.Make",
    "Xmp.tiff.Model": "Exif.Image.Model",
}
_FRACTIONS = ("FNumber", "FocalLength", "ExposureTime")
Changes = dict[str, str | None]
"""By key. None takes a tag away."""


def corrections(sidecar: Mapping[str, str]) -> Changes:
    """To EXIF, which most programs go by, and to the XMP and IPTC that would contradict it."""
    changes: Changes = {
        twin: sidecar[key] for key, twin in _PLAIN_TWINS.items() if sidecar.get(key)
    }
    for name in _FRACTIONS:
        if re.fullmatch(r"[1-9]\d{0,8}/[1-9]\d{0,8}", value := sidecar.get(f"Xmp.exif.{name}", "")):
            changes[f"Exif.Photo.{name}"] = value
    changes |= _moment(sidecar, _DIGITISED, "Digitized", "DigitizationDate", "DigitizationTime")
    return changes | _moment(sidecar, _TAKEN, "Original", "DateCreated", "TimeCreated")


def _moment(
    sidecar: Mapping[str, str], keys: tuple[str, ...], kind: str, iptc_day: str, iptc_time: str
) -> Changes:
    """A day alone is no correction, since IPTC's field may hold no more than that."""
    stated = (_MOMENT.fullmatch(sidecar.get(key, "").strip()) for key in keys)
    if (moment := next((one for one in stated if one and one[4]), None)) is None:
        return {}
    year, month, day, minute, second, fraction, zone = moment.groups()
    time, zone = minute + (second or ":00"), "+00:00" if zone == "Z" else zone
    changes: Changes = {
        **dict.fromkeys(keys, moment[0]),
        f"Exif.Photo.DateTime{kind}": f"{year}:{month}:{day} {time}",
        f"Exif.Photo.SubSecTime{kind}": fraction,
        f"Iptc.Application2.{iptc_day}": f"{year}-{month}-{day}",
        f"Iptc.Application2.{iptc_time}": time + zone if zone else None,
    }
    if kind == "Original":
        changes["Exif.Image.DateTimeOriginal"] = None
    return changes | ({f"Exif.Photo.OffsetTime{kind}": zone} if zone else {})


def exif_position(xmp: Mapping[str, str]) -> dict[str, str]:
    """XMP's coordinates as EXIF's tags, which is where most programs look."""
    tags = {"GPSVersionID": "2 3 0 0"}
    for name in ("GPSLatitude", "GPSLongitude"):
        written = xmp.get(f"Xmp.exif.{name}", "")
        if not (parts := re.fullmatch(r"(\d+),([\d.]+)(?:,([\d.]+))?([NSEW])", written)):
            return {}
        minutes, seconds = divmod(float(parts[2]) * 60 + float(parts[3] or 0), 60)
        tags[name] = f"{parts[1]}/1 {minutes:.0f}/1 {round(seconds * 10_000)}/10000"
        tags[f"{name}Ref"] = parts[4]
    if re.fullmatch(r"\d+/\d+", altitude := xmp.get("Xmp.exif.GPSAltitude", "")):
        tags |= {"GPSAltitude": altitude, "GPSAltitudeRef": xmp.get("Xmp.exif.GPSAltitudeRef", "0")}
    return {f"Exif.GPSInfo.{name}": value for name, value in tags.items()}
