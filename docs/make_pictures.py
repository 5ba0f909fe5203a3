"""Makes the manual's before and after pictures, from scikit-image's photos."""

from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from darkroom import Edit, Photo
from darkroom.cli.demo import EDIT
from darkroom.imaging.arrays import Pixels

FOLDER = Path(__file__).parent / "images"
HEIGHT, GAP = 280, 6


def sample(name: str) -> str:
    return str(files("skimage.data") / name)


def render(name: str, **sections: Any) -> Pixels:
    return Photo.open(sample(name)).render(Edit.from_dict(sections))


def side_by_side(name: str, *pictures: Pixels) -> None:
    parts = []
    for picture in pictures:
        size = round(HEIGHT * picture.shape[1] / picture.shape[0]), HEIGHT
        shrunk = Image.fromarray(picture).convert("RGB").resize(size, Image.Resampling.LANCZOS)
        parts += [np.asarray(shrunk), np.full((HEIGHT, GAP, 3), 255, np.uint8)]
    Image.fromarray(np.hstack(parts[:-1])).save(FOLDER / f"{name}.jpg", quality=88)


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    rocket, coffee, cat = "rocket.jpg", "coffee.png", "chelsea.png"
    side_by_side("before-and-after", render(rocket), render(rocket, **EDIT))
    on_cat = {"strokes": [{"brush": "thing", "points": [[0.3, 0.5], [0.6, 0.5]]}]}
    reach = Photo.open(sample(cat)).mask(Edit.from_dict({"regions": [on_cat]}), 0)
    rest = on_cat | {"invert": True, "exposure": -2}
    side_by_side("strokes", render(cat), np.uint8(255 * reach), render(cat, regions=[rest]))
    side_by_side("zones", render(rocket), render(rocket, zones={"enabled": True, "key": 0.5}))
    looks = ("deep-landscape", "antique-portrait")
    side_by_side("look", render(cat), *(render(cat, look={"model": name}) for name in looks))
    recoloured = render(rocket, palette={"model": sample(coffee)})
    side_by_side("palette", render(rocket), render(coffee), recoloured)
    styles = {}, {"amount": 1}, {"amount": 1, "detail": 1, "abstraction": 0.9}
    side_by_side("stylise", *(render(cat, stylize=style) for style in styles))


if __name__ == "__main__":
    main()
