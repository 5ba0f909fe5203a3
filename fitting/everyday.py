"""What the fitting scripts share: the photos that shipped numbers are fitted on."""

import hashlib
import os
import pickle
from pathlib import Path

import numpy as np
from PIL import Image

from darkroom.engine.rendering.pipeline import Pipeline
from darkroom.files.picture import Picture
from darkroom.imaging.arrays import Pixels
from darkroom.methods.stage import Scene
from darkroom.methods.things.description import Description, describe

ROOT = Path(__file__).parents[1]
CORPUS = Path(os.environ.get("DARKROOM_CORPUS", ROOT.parent / "shared" / "corpus"))
CREDIT = "Fitted on the CID22 photographs (Cloudinary, CC BY-SA 4.0)"


def photos() -> dict[str, Pixels]:
    paths = sorted((CORPUS / "everyday").glob("*.jpg"))
    if not paths:
        raise SystemExit(f"{CORPUS}: no photos in everyday/; set DARKROOM_CORPUS")
    return {path.stem: np.array(Image.open(path).convert("RGB")) for path in paths}


def scene_of(pixels: Pixels) -> Scene:
    return Pipeline(Picture.of_srgb(pixels)).original()


def described(pixels: Pixels) -> Description:
    """Kept under build/, since describing them all takes minutes."""
    kept = ROOT / "build" / "descriptions" / hashlib.sha256(pixels.tobytes()).hexdigest()[:20]
    if not kept.exists():
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_bytes(pickle.dumps(describe(scene_of(pixels))))
    return pickle.loads(kept.read_bytes())
