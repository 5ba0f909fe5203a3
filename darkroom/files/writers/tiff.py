"""TIFF."""

import io

import tifffile

from darkroom.files.writers import Options
from darkroom.imaging.arrays import Pixels


def encode(pixels: Pixels, options: Options) -> bytes | memoryview:
    file = io.BytesIO()
    tifffile.imwrite(
        file,
        pixels,
        photometric="rgb",
        planarconfig="contig",
        extrasamples=["unassalpha"] if pixels.shape[2] == 4 else None,
        compression="zlib",
        compressionargs={"level": 1},
        predictor=True,
        iccprofile=options.icc,
        metadata=None,
        software="Darkroom",
    )
    return file.getbuffer()
