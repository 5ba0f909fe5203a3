"""What a merge can be asked for. It is quick to import, for the window and `--help`."""

from dataclasses import dataclass

from darkroom.engine.exporting.options import check_whole
from darkroom.errors import DarkroomError

KINDS = "bracket", "panorama", "focus"
PROJECTIONS = "auto", "perspective", "cylindrical", "spherical"
EDGES = "crop", "keep", "fill"
SUFFIXES = {".tif": "tiff", ".tiff": "tiff", ".exr": "exr"}


@dataclass(frozen=True)
class MergeOptions:
    kind: str = "bracket"
    projection: str = "auto"
    edges: str = "crop"
    size: int | None = None
    skip_strays: bool = False

    def __post_init__(self) -> None:
        for name, known in (("kind", KINDS), ("projection", PROJECTIONS), ("edges", EDGES)):
            if (given := getattr(self, name)) not in known:
                raise DarkroomError(f"{name}: expected one of {', '.join(known)}, not {given!r}")
        if self.size is not None:
            check_whole("size", self.size, 16)
