"""Which files are photos, by their names alone."""

import os
import re
from pathlib import Path

from darkroom.errors import DarkroomError

_FINISHED = "jpg jpeg jpe jfif mpo png tif tiff webp avif heic heif hif jxl bmp exr hdr pfm"
_RAW = (
    "3fr arw cr2 cr3 crw dcr dng erf fff iiq k25 kdc mdc mef mos mrw nef nrw orf ori pef raf raw "
    "rw2 rwl sr2 srf srw x3f"
)
PHOTO_EXTENSIONS = tuple(f".{extension}" for extension in f"{_FINISHED} {_RAW}".split())
MAKERS_RAW = frozenset(f".{extension}" for extension in _RAW.split()) - {".dng"}


def is_raw_name(path: Path) -> bool:
    return path.suffix[1:].lower() in _RAW.split()


def photos_in(folder: Path) -> list[Path]:
    """The folder's own photos, in the order of a file manager: 2 before 10."""
    try:
        with os.scandir(folder) as entries:
            names = [
                entry.name
                for entry in entries
                if entry.name.lower().endswith(PHOTO_EXTENSIONS)
                and not entry.name.startswith(".")
                and entry.is_file()
            ]
    except OSError as error:
        cause = (error.strerror or "it cannot be read").lower()
        raise DarkroomError(f"{folder.name or folder}: {cause}") from error
    return [folder / name for name in sorted(names, key=_natural_order)]


def _natural_order(name: str) -> tuple[list[str | int], str]:
    parts = re.split(r"(\d+)", name.casefold().rpartition(".")[0])
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], name
