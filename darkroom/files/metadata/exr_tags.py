"""An EXR has no place for EXIF or XMP, so a merge keeps them in attributes of its own."""

import base64
from contextlib import suppress
from pathlib import Path

from darkroom.files.writers import Metadata

KIND, _EXIF, _XMP = "darkroom.kind", "darkroom.exif", "darkroom.xmp"
_MAGIC = b"\x76\x2f\x31\x01"


def attributes(metadata: Metadata, kind: str) -> dict[str, str]:
    own = {KIND: kind, _EXIF: base64.b64encode(metadata.exif).decode(), _XMP: metadata.xmp.decode()}
    return {name: text for name, text in own.items() if text}


def as_jpeg(path: Path) -> bytes | None:
    """Its EXIF and XMP, in a file with no picture, which exiv2 can read."""
    with suppress(OSError, RuntimeError, ValueError, OverflowError), path.open("rb") as file:
        if file.read(4) != _MAGIC:
            return None
        from darkroom.files.readers.exr import header_of

        header = header_of(file)
        blocks = (
            (b"Exif\0\0", base64.b64decode(str(header.get(_EXIF, "")))),
            (b"http://ns.adobe.com/xap/1.0/\0", str(header.get(_XMP, "")).encode()),
        )
        segments = [name + block for name, block in blocks if 0 < len(block) < 65_500]
        body = b"".join(b"\xff\xe1" + (len(one) + 2).to_bytes(2) + one for one in segments)
        return b"\xff\xd8" + body + b"\xff\xd9" if body else None
    return None
