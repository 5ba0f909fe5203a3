"""The photo, models and edit that every benchmark works on."""

import sys
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

import cv2
import numpy as np

SHARED = Path(__file__).parents[2] / "shared"
"""A corpus and the peers' settings, if they lie beside the checkout."""


@dataclass(frozen=True)
class Subject:
    photo: Path
    look: Path
    palette: Path
    scratch: Path

    @classmethod
    def of(cls, photo: Path | None, scratch: Path) -> "Subject":
        """Without a corpus, scikit-image's photos stand in."""
        photo = photo or _found("photos/pier-sunset-20mp.jpg")
        return cls(
            photo or enlarged(_sample("rocket.jpg"), 20e6, scratch / "rocket.jpg"),
            _found("models/adams-tetons-snake-river.jpg") or _sample("camera.png"),
            _found("models/autumn-leaves.jpg") or _sample("coffee.png"),
            scratch,
        )

    @property
    def portrait(self) -> Path:
        """Of 20 MP."""
        found = _found("people/fair-face-white-wall.jpg")
        return found or enlarged(_sample("astronaut.png"), 20e6, self.scratch / "astronaut.jpg")

    @property
    def sunset(self) -> Path:
        return _found("photos/red-sunset-clouds.jpg") or _sample("rocket.jpg")

    @property
    def full_edit(self) -> dict[str, Any]:
        """A look, a palette and two regions. The models are named, and not yet measured."""
        sky, ground = ([{"points": [[0.1, y], [0.9, y]]}] for y in (0.12, 0.9))
        return {
            "look": {"model": str(self.look), "color": "keep"},
            "palette": {"model": str(self.palette), "amount": 0.5},
            "regions": [{"exposure": -1, "strokes": sky}, {"exposure": 0.5, "strokes": ground}],
        }


def enlarged(photo: Path, pixels: float, path: Path) -> Path:
    source = cv2.imread(str(photo))
    scale = (pixels / (source.size / 3)) ** 0.5
    cv2.imwrite(str(path), cv2.resize(source, None, fx=scale, fy=scale))
    return path


def _found(name: str) -> Path | None:
    path = SHARED / "corpus" / name
    return path if path.exists() else None


def _sample(name: str) -> Path:
    return Path(str(files("skimage.data") / name))


def dng_from(photo: Path, path: Path, *, with_lens: bool = False, noise: float = 0.0005) -> Path:
    """A Bayer sensor with sRGB's primaries and a little noise, and the camera's small preview."""
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from files import dngs

    pixels = cv2.imread(str(photo))[..., ::-1]
    pixels = pixels[: len(pixels) // 2 * 2, : pixels.shape[1] // 2 * 2]
    light = dngs.sensed((0.6 * np.linspace(0, 1, 256, dtype=np.float32) ** 2.2)[pixels])
    light += np.random.default_rng(0).normal(0, noise, light.shape)
    fringed = dngs.warp((1.0005, -0.05), (1, -0.05), (0.9995, -0.05))
    lens = [dngs.opcodes(3, fringed, dngs.radial_vignette(0.8, (0.5, 0.5)))] * with_lens
    small = cv2.resize(pixels, None, fx=0.25, fy=0.25, interpolation=cv2.INTER_AREA)
    path.write_bytes(dngs.dng_of(light, tags=lens, preview=small))
    return path
