"""XMP sidecars, as Lightroom (`photo.xmp`) and darktable (`photo.dng.xmp`) name them."""

import json
import re
from collections.abc import Mapping
from pathlib import Path

from darkroom.files.stamps import stamp_of

LARGEST_FILE = 16 * 2**20


def xmp_sidecars(photo: Path) -> list[Path]:
    """Those that are there, the latest last."""
    names = (stem + ending for stem in (photo.stem, photo.name) for ending in (".XMP", ".xmp"))
    found = {stamp_of(path): path for path in map(photo.with_name, names) if _is_file(path)}
    return [found[stamp] for stamp in sorted(filter(None, found), key=lambda one: one.modified)]


def read_packet(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(LARGEST_FILE + 1)
    text = data.decode(json.detect_encoding(data))
    if len(data) > LARGEST_FILE or "<!DOCTYPE" in text:
        raise ValueError("not an XMP packet")
    return re.sub(r"^\s*<\?xml[^>]*>", "", text)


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


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False
