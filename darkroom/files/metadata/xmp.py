"""XMP sidecars, as Lightroom (`photo.xmp`) and darktable (`photo.dng.xmp`) name them."""

import json
import re
from contextlib import suppress
from itertools import takewhile
from pathlib import Path

from darkroom.files.listing import MAKERS_RAW, PHOTO_EXTENSIONS
from darkroom.files.stamps import stamp_of

LARGEST_FILE = 16 * 2**20
_OWNERS = (*(one for one in reversed(PHOTO_EXTENSIONS) if one in MAKERS_RAW), ".dng")
_OWNERS += tuple(one for one in reversed(PHOTO_EXTENSIONS) if one not in _OWNERS)
"""A maker's own RAW, then a DNG, and a JPEG last. That is who other programs write `a.xmp` for."""
_STATED_OWNER = re.compile(r""":SidecarForExtension\s*(?:=\s*['"]|>)\s*\.?(\w+)""")
_AS_WINDOWS_WRITES = {"shiftjis": "cp932", "sjis": "cp932", "windows31j": "cp932", "gb2312": "gbk"}


def xmp_sidecars(photo: Path) -> list[Path]:
    """Its own that are there, the latest last."""
    short, long = (
        [path for path in map(photo.with_name, (f"{stem}.XMP", f"{stem}.xmp")) if _is_file(path)]
        for stem in (photo.stem, photo.name)
    )
    found = {stamp_of(path): path for path in [*(p for p in short if _owns(photo, p)), *long]}
    return [found[stamp] for stamp in sorted(filter(None, found), key=lambda one: one.modified)]


def _owns(photo: Path, sidecar: Path) -> bool:
    """`a.xmp` is for the extension that it names, or else for the first of `_OWNERS` here."""
    if _is_file(sidecar.with_suffix("")) and photo.stem.lower().endswith(PHOTO_EXTENSIONS):
        return False  # It is `a.jpg.xmp`, and this is `a.jpg.tif`.
    own = photo.suffix.lower()
    with suppress(OSError, ValueError):
        if stated := _STATED_OWNER.search(read_packet(sidecar)):
            return f".{stated[1]}".lower() == own
    earlier = takewhile(lambda extension: extension != own, _OWNERS)
    rivals = (photo.with_suffix(one) for lower in earlier for one in (lower, lower.upper()))
    return not any(map(_is_file, rivals))


def read_packet(path: Path) -> str:
    """In whatever encoding it declares. The message of a `ValueError` is fit to show."""
    with path.open("rb") as file:
        data = file.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        raise ValueError(f"it is larger than {LARGEST_FILE >> 20} MiB")
    declared = re.match(rb"\s*<\?xml[^>]*encoding\s*=\s*['\"]([\w.-]{1,40})", data)
    encoding = declared[1].decode() if declared else json.detect_encoding(data)
    if declared and re.match(r"(?i)utf-?(16|32)", encoding):
        encoding = "utf-8"  # Or the declaration could not have been read.
    try:
        text = data.decode(_AS_WINDOWS_WRITES.get(re.sub(r"[-_]", "", encoding.lower()), encoding))
    except LookupError:
        raise ValueError(f"its encoding, {encoding}, is unknown") from None
    except UnicodeError:
        raise ValueError(f"it is not {encoding.upper()} text") from None
    if "<!DOCTYPE" in text:
        raise ValueError("it is not XMP")
    return re.sub(r"^\s*<\?xml[^>]*>", "", text)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False
