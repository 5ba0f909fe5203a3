"""AVIF."""

import io

from PIL import AvifImagePlugin, Image

from darkroom.files.writers import Options
from darkroom.imaging.arrays import Pixels

SPEED = 8


def encode(pixels: Pixels, options: Options) -> bytes | memoryview:
    file = io.BytesIO()
    Image.fromarray(pixels).save(
        file,
        AvifImagePlugin.AvifImageFile.format,
        quality=options.quality,
        subsampling="4:4:4" if options.keeps_color_detail else "4:2:0",
        speed=SPEED,
        icc_profile=options.icc,
        exif=options.metadata.exif,
        xmp=options.metadata.xmp,
    )
    return file.getbuffer()
