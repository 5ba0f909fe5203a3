"""TIFF's folders of tags, the structure of both a TIFF file and an EXIF block.

Many maker notes point into themselves by offsets from the start of the block, in ways known only
to the camera's maker. They survive only if they stay where they were, which no library offers.
"""

import struct
from contextlib import suppress
from dataclasses import dataclass, field

BYTE, SHORT, LONG, RATIONAL, UNDEFINED = 1, 3, 4, 5, 7
TYPE_BYTES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 6: 1, 7: 1, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4}
EXIF_FOLDER, GPS_FOLDER, INTEROP_FOLDER, MAKER_NOTE = 34665, 34853, 40965, 37500
SUBFOLDERS = {0: (EXIF_FOLDER, GPS_FOLDER), EXIF_FOLDER: (INTEROP_FOLDER,)}
SIGNATURES = {"<": b"II*\0", ">": b"MM\0*"}


@dataclass(frozen=True)
class Entry:
    type: int
    data: bytes


@dataclass
class Folder:
    """`order` is the byte order, as `struct` writes it."""

    order: str = "<"
    entries: dict[int, Entry] = field(default_factory=dict)
    folders: dict[int, "Folder"] = field(default_factory=dict)
    maker_note_at: int = 0

    def folder(self, tag: int) -> "Folder":
        return self.folders.get(tag, Folder())

    def data(self, tag: int) -> bytes:
        return self.entries[tag].data if tag in self.entries else b""

    def number(self, tag: int) -> int | None:
        if tag not in self.entries:
            return None
        first = self.data(tag)[: TYPE_BYTES[self.entries[tag].type]]
        return int.from_bytes(first, "little" if self.order == "<" else "big")

    def put(self, tag: int, type: int, *numbers: int) -> None:
        code = "H" if type == SHORT else "I"
        self.entries[tag] = Entry(type, struct.pack(f"{self.order}{len(numbers)}{code}", *numbers))


def parse(block: bytes) -> Folder:
    """Whatever can be read of the first folder and those within it, however damaged."""
    if len(block) < 8:
        return Folder()
    order = "<" if block.startswith(b"II") else ">"
    return _parse(block, order, struct.unpack_from(order + "I", block, 4)[0], 0)


def _parse(block: bytes, order: str, start: int, own_tag: int) -> Folder:
    folder = Folder(order)
    budget = 2 * len(block)  # Damaged entries may each claim most of the block.
    with suppress(struct.error):
        for index in range(struct.unpack_from(order + "H", block, start)[0]):
            position = start + 2 + 12 * index
            tag, type, count, offset = struct.unpack_from(order + "HHII", block, position)
            size = TYPE_BYTES.get(type, 0) * count
            at = offset if size > 4 else position + 8
            if tag in SUBFOLDERS.get(own_tag, ()):
                if tag not in folder.folders:
                    folder.folders[tag] = _parse(block, order, offset, tag)
            elif type in TYPE_BYTES and at + size <= len(block) and size <= budget:
                budget -= size
                folder.entries[tag] = Entry(type, block[at : at + size])
                if tag == MAKER_NOTE and size > 4:
                    folder.maker_note_at = at
    return folder


def serialize(root: Folder) -> bytes:
    """A header and the folders, laid out around the maker note's place."""
    order, photo = root.order, root.folder(EXIF_FOLDER)
    note_start = photo.maker_note_at
    note_end = note_start + len(photo.data(MAKER_NOTE)) if note_start else 0
    block = bytearray(8)
    free = len(block)

    def write(at: int, data: bytes) -> int:
        block.extend(bytes(max(at + len(data) - len(block), 0)))
        block[at : at + len(data)] = data
        return at

    def reserve(size: int) -> int:
        nonlocal free
        at = free + free % 2
        if at < note_end and at + size > note_start:
            at = note_end + note_end % 2
        free = at + size
        return at

    def write_folder(folder: Folder) -> int:
        tags = sorted(folder.entries.keys() | folder.folders.keys())
        start = reserve(2 + 12 * len(tags) + 4)
        table = struct.pack(order + "H", len(tags))
        for tag in tags:
            if tag in folder.folders:
                table += struct.pack(
                    order + "HHII", tag, LONG, 1, write_folder(folder.folders[tag])
                )
                continue
            type, data = folder.entries[tag].type, folder.entries[tag].data
            table += struct.pack(order + "HHI", tag, type, len(data) // TYPE_BYTES[type])
            if len(data) > 4:
                is_pinned = folder is photo and tag == MAKER_NOTE and note_start
                at = write(note_start if is_pinned else reserve(len(data)), data)
                data = struct.pack(order + "I", at)
            table += data.ljust(4, b"\0")
        return write(start, table + bytes(4))

    write(0, SIGNATURES[order] + struct.pack(order + "I", write_folder(root)))
    return bytes(block) + bytes(len(block) % 2)
