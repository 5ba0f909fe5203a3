"""Photos to try the program on. scikit-image ships them, and both are in the public domain."""

from importlib.util import find_spec
from pathlib import Path

from darkroom.errors import DarkroomError
from darkroom.files.atomic import write_whole
from darkroom.files.folders import data_folder, make_folder


def sample_photo() -> Path:
    """A Falcon 9 at dusk, by SpaceX."""
    return _copy_of("rocket.jpg")


def sample_model() -> Path:
    """A cup of coffee, by Rachel Michetti."""
    return _copy_of("coffee.png")


def _copy_of(name: str) -> Path:
    """In the user's data folder, where its sidecar can be written."""
    copy = data_folder() / "samples" / name
    if not copy.exists():
        package = find_spec("skimage")
        if package is None or package.origin is None:
            raise DarkroomError(f"{name}: the sample photos need scikit-image")
        make_folder(copy.parent)
        write_whole(
            copy, (Path(package.origin).parent / "data" / name).read_bytes(), overwrite=True
        )
    return copy
