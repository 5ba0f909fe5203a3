"""Makes the manual's before and after pictures, from scikit-image's photos."""

from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from merges import shot, views
from negatives import negative_of
from PIL import Image

from darkroom import Edit, Photo
from darkroom.engine.models.builtin import built_in
from darkroom.imaging.arrays import Pixels

FOLDER = Path(__file__).parent / "images"
GUIDE = Path(__file__).parent / "guide" / "images"
HEIGHT, GAP = 280, 6


def sample(name: str) -> str:
    return str(files("skimage.data") / name)


def render(name: str, **sections: Any) -> Pixels:
    return Photo.open(sample(name)).render(Edit.from_dict(sections))


def side_by_side(name: str, *pictures: Pixels, rows: int = 1, folder: Path = FOLDER) -> None:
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
    Image.fromarray(sheet[:-GAP]).save(folder / f"{name}.jpg", quality=88)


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


def merged() -> list[Pixels]:
    with TemporaryDirectory() as name:
        frames = views(render("rocket.jpg"), Path(name))
        Photo.merge(frames, result := Path(name) / "merged.tif", kind="panorama")
        return [Photo.open(one).render() for one in (*frames, result)]


def printed() -> list[Pixels]:
    with TemporaryDirectory() as name:
        scan = shot(Path(name) / "scan.png", negative_of(render("astronaut.png"), border=60))
        return [
            Photo.open(scan).render(one) for one in (None, Edit().set("negative.enabled", True))
        ]


def for_the_guide() -> None:
    sitter, pad = render("astronaut.png"), render("rocket.jpg")
    portrait = render(
        "astronaut.png",
        portrait={"skin": 0.6, "blemishes": 0.5, "shine": 0.5, "eyes": 0.3, "teeth": 0.5},
        lens_blur={"amount": 0.6},
        regions=[{"select": "subject", "invert": True, "exposure": -0.8}],
    )
    sky = {"select": "sky", "exposure": 0.4, "dehaze": 0.3, "vibrance": 0.5}
    ground = {"select": "sky", "invert": True, "exposure": 0.5, "clarity": 0.4, "temperature": 0.2}
    towers = [[[x, 0.3], [x - 0.016, 0.9], [x + 0.016, 0.9], [x, 0.3]] for x in (0.304, 0.7)]
    strokes = [{"brush": "paint", "points": one, "radius": 0.026} for one in towers]
    cleared, photo = (
        render("rocket.jpg", remove={"strokes": strokes}),
        Photo.open(sample("rocket.jpg")),
    )
    sunset = photo.render(photo.match("sunset", strength="scene"))
    before, lit, without = (one[:, 110:-110] for one in (pad, sunset, cleared))
    side_by_side("showcase", sitter, before, before, portrait, lit, without, rows=2)
    side_by_side("look", *matches(), rows=2, folder=GUIDE)
    for name, pictures in {
        "portrait": (sitter, portrait),
        "landscape": (pad, render("rocket.jpg", regions=[sky, ground])),
        "remove": (pad, cleared),
        "merge": merged(),
        "negative": printed(),
    }.items():
        side_by_side(name, *pictures, folder=GUIDE)


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    rocket, coffee, cat = "rocket.jpg", "coffee.png", "chelsea.png"
    for_the_guide()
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
