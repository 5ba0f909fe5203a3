"""The camera, lens and settings that a photo was taken with."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import exiv2

from darkroom.files.metadata import tags
from darkroom.files.metadata.exiv.embedded import (
    FAILURES,
    LOCK,
    Embedded,
    lay_over,
    printable,
    read_embedded,
    value_of,
)
from darkroom.files.metadata.xmp import xmp_sidecars
from darkroom.files.sensor.facts import Camera


def read_camera(path: Path) -> Camera:
    """As its sidecars correct it."""
    embedded = read_embedded(path)
    for sidecar in xmp_sidecars(path):
        with suppress(*FAILURES), LOCK:
            lay_over(embedded.holder, sidecar)
    return camera_of(embedded)


def camera_of(embedded: Embedded) -> Camera:
    try:
        with LOCK:
            exif = embedded.holder.exifData()
            make, model = _text(exiv2.make, exif), _text(exiv2.model, exif)
            return Camera(
                name=_camera_name(make, model),
                lens=_lens(exif),
                seconds=_number(exif, "ExposureTime") or _apex(exif, "ShutterSpeedValue", 0.5),
                f_number=_number(exif, "FNumber") or _apex(exif, "ApertureValue", 2**0.5),
                iso=_iso(exif),
                focal_length=_number(exif, "FocalLength") or _printed(exiv2.focalLength, exif),
                taken=_taken(exif),
                make=make,
                model=model,
                lens_by_number=_lens_by_number(exif),
                crop_factor=_crop_factor(exif),
                crop_factor_by_pixels=_crop_factor_by_pixels(exif),
                already_corrected=_already_corrected(embedded.holder.xmpData()),
            )
    except FAILURES:
        return Camera()


def _text(find: Callable[[Any], Any], exif: Any) -> str:
    datum = find(exif)
    return " ".join(printable(datum.print(exif)).split()) if datum else ""


def _taken(exif: Any) -> datetime | None:
    for key in ("Photo.DateTimeOriginal", "Image.DateTimeOriginal", "Image.DateTime"):
        if datum := value_of(exif, f"Exif.{key}"):
            with suppress(ValueError):
                return datetime.strptime(datum.toString().strip()[:19], "%Y:%m:%d %H:%M:%S")
    return None


def _printed(find: Callable[[Any], Any], exif: Any) -> float | None:
    number = re.match(r"\d+(\.\d+)?", _text(find, exif))
    return float(number[0]) if number else None


def _camera_name(make: str, model: str) -> str:
    """'NIKON CORPORATION' and 'NIKON D90' make 'NIKON D90'."""
    brand = re.sub(r"(?i)^eastman |,? (corp|co\b|company|imaging|optical|camera|inc).*", "", make)
    return model if brand.lower() in model.lower() else f"{brand} {model}".strip()


def _lens(exif: Any) -> str:
    stated = value_of(exif, "Exif.Photo.LensModel")
    name = printable(stated.toString()).strip() if stated else _text(exiv2.lensName, exif)
    return "" if re.fullmatch(r"(?i)[\W\d]*|n/a|unknown.*|none", name) else name


def _lens_by_number(exif: Any) -> str:
    names = (exif[key].print(exif) for key in tags.LENS_NUMBERS if key in exif)
    return next((name for name in names if "mm" in name and not re.search(r"(?i)\bor\b", name)), "")


def _crop_factor(exif: Any) -> float | None:
    real, on_film = _number(exif, "FocalLength"), _number(exif, "FocalLengthIn35mmFilm")
    return on_film / real if real and on_film else None


def _crop_factor_by_pixels(exif: Any) -> float | None:
    width, height, pitch, unit = (_number(exif, tag) for tag in tags.SIZE_OF_THE_FRAME)
    millimetres = {2: 25.4, 3: 10, 4: 1}.get(round(unit or 2))
    if not (width and height and pitch and millimetres):
        return None
    return math.hypot(36, 24) / (math.hypot(width, height) / pitch * millimetres)


def _already_corrected(xmp: Any) -> tuple[str, ...]:
    def says(tag: str) -> bool:
        return bool((one := value_of(xmp, f"Xmp.aux.{tag}")) and one.toString().lower() == "true")

    applied = tags.ALREADY_APPLIED.items()
    return tuple(part for part, tag in applied if says(tag) or says("IsMergedPanorama"))


def _float(exif: Any, tag: str) -> float | None:
    datum = value_of(exif, f"Exif.Photo.{tag}")
    if datum is None and tag in tags.IN_EITHER_FOLDER:  # Asking for an unknown key aborts.
        datum = value_of(exif, f"Exif.Image.{tag}")
    if datum is None:
        return None
    numerator, denominator = datum.toRational()
    return numerator / denominator if denominator else None


def _number(exif: Any, tag: str) -> float | None:
    number = _float(exif, tag)
    return number if number and 0 < number < math.inf else None


def _apex(exif: Any, tag: str, step: float) -> float | None:
    stops = _float(exif, tag)
    return step**stops if stops and abs(stops) < 30 else None


def _iso(exif: Any) -> float | None:
    text = _text(exiv2.isoSpeed, exif)
    printed = float(text) if text.isdecimal() else 0
    stated = _number(exif, "ISOSpeedRatings")
    return (stated if stated and stated < 65535 else printed) or None
