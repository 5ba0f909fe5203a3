"""Makes the manual's before and after pictures, from scikit-image's photos."""

from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from PIL import Image

from darkroom import Edit, Photo
from darkroom.engine.models.builtin import built_in
from darkroom.imaging.arrays import Pixels

FOLDER = Path(__file__).parent / "images"
HEIGHT, GAP = 280, 6


def sample(name: str) -> str:
    return str(files("skimage.data") / name)


def render(name: str, **sections: Any) -> Pixels:
    return Photo.open(sample(name)).render(Edit.from_dict(sections))


def side_by_side(name: str, *pictures: Pixels, rows: int = 1) -> None:
    each = len(pictures) // rows
    strips = [strip(pictures[start : start + each]) for start in range(0, len(pictures), each)]
    width = max(one.shape[1] for one in strips)
    room = [
        ((0, GAP), ((width - one.shape[1]) // 2, (width - one.shape[1] + 1) // 2), (0, 0))
        for one in strips
    ]
    sheet = np.vstack(
        [np.pad(*pair, constant_values=255) for pair in zip(strips, room, strict=True)]
    )
    Image.fromarray(sheet[:-GAP]).save(FOLDER / f"{name}.jpg", quality=88)


def strip(pictures: Sequence[Pixels]) -> Pixels:
    parts = []
    for picture in pictures:
        size = round(HEIGHT * picture.shape[1] / picture.shape[0]), HEIGHT
        shrunk = Image.fromarray(picture).convert("RGB").resize(size, Image.Resampling.LANCZOS)
        parts += [np.asarray(shrunk), np.full((HEIGHT, GAP, 3), 255, np.uint8)]
    return np.hstack(parts[:-1])


def matches() -> list[Pixels]:
    """The model is the cup of coffee in a treatment, which Match has to tell from its subject."""
    rows = []
    for name, treatment in (("astronaut.png", "instant"), ("rocket.jpg", "noir")):
        photo, cup = Photo.open(sample(name)), Photo.open(sample("coffee.png"))
        with TemporaryDirectory() as folder:
            cup.export(cup.match(treatment), model := Path(folder) / "model.png")
            rows += [photo.render(), Photo.open(model).render(), photo.render(photo.match(model))]
    return rows


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    rocket, coffee, cat = "rocket.jpg", "coffee.png", "chelsea.png"
    side_by_side("before-and-after", *matches(), rows=2)
    on_cat = {"strokes": [{"brush": "thing", "points": [[0.3, 0.5], [0.6, 0.5]]}]}
    reach = Photo.open(sample(cat)).mask(Edit.from_dict({"regions": [on_cat]}), 0)
    rest = on_cat | {"invert": True, "exposure": -2}
    side_by_side("strokes", render(cat), np.uint8(255 * reach), render(cat, regions=[rest]))
    side_by_side("zones", render(rocket), render(rocket, zones={"enabled": True, "key": 0.5}))
    looks = ("deep-landscape", "antique-portrait")
    side_by_side("look", render(cat), *(render(cat, look={"model": name}) for name in looks))
    recolored = render(rocket, palette={"model": sample(coffee)})
    side_by_side("palette", render(rocket), render(coffee), recolored)
    portrait = Photo.open(sample("astronaut.png"))
    side_by_side("stylise", *map(portrait.render, built_in("styles").values()))


if __name__ == "__main__":
    main()
