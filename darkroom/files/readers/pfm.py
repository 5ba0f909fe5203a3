"""Portable float maps."""

import re
from typing import BinaryIO

import numpy as np

from darkroom.files.readers.stored import Stored, Truncated, Unreadable

HEADER = re.compile(rb"P([Ff])\s+(?:#.*\s+)*(\d+)\s+(\d+)\s+([-+.\deE]+)(?:\r\n|\s)")
BOTTOM_UP = 4


def size(file: BinaryIO) -> tuple[int, int]:
    header = _header(file)
    return int(header[2]), int(header[3])


def read(file: BinaryIO, side: int | None) -> Stored:
    header = _header(file)
    shape = int(header[3]), int(header[2]), 3 if header[1] == b"F" else 1
    file.seek(header.end())
    samples = np.fromfile(file, "<f4" if float(header[4]) < 0 else ">f4", int(np.prod(shape)))
    if samples.size < np.prod(shape):
        raise Truncated
    return Stored("PFM", samples.reshape(shape), orientation=BOTTOM_UP)


def _header(file: BinaryIO) -> re.Match[bytes]:
    if header := HEADER.match(file.read(1024)):
        return header
    raise Unreadable("damaged: its header gives no size")
