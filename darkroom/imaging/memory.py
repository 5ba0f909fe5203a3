"""Hints for glibc's allocator. With any other, they do nothing."""

import ctypes
import sys

import numpy as np


def reuse_freed_blocks() -> None:
    """Once glibc has freed a large block, it keeps smaller ones for reuse.

    Until then it hands each tile's arrays back, and every page of the next tile's is a fault.
    """
    np.empty(30 * 2**20, np.uint8)


def give_back_freed_blocks() -> None:
    """Between photos, or the gaps that each one leaves would add up."""
    if sys.platform == "linux" and hasattr(library := ctypes.CDLL(None), "malloc_trim"):
        library.malloc_trim(0)
