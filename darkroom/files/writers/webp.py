"""WebP. Quality 100 is lossless."""

import io

from PIL import Image, WebPImagePlugin

from darkroom.files.writers import Options
from darkroom.imaging.arrays import Pixels

LOSSLESS_EFFORT = 25


def encode(pixels: Pixels, options: Options) -> bytes | memoryview:
    file = io.BytesIO()
    lossless = options.quality == 100
    Image.fromarray(pixels).save(
        file,
        WebPImagePlugin.WebPImageFile.format,
        lossless=lossless,
        exact=lossless,
        quality=LOSSLESS_EFFORT if lossless else options.quality,
        icc_profile=options.icc,
        exif=options.metadata.exif,
        xmp=options.metadata.xmp,
    )
    return file.getbuffer()
