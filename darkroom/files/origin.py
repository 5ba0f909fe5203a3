"""The file that a photo's pixels came from, as it was when they were read."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from darkroom.errors import DarkroomError
from darkroom.files.decode import read_picture
from darkroom.files.picture import Picture
from darkroom.files.sensor.facts import Camera
from darkroom.files.stamps import Stamp, stamp_of, whereabouts

if TYPE_CHECKING:
    from darkroom.files.metadata.exiv.embedded import Embedded


@dataclass(frozen=True)
class Origin:
    path: Path
    stamp: Stamp | None = None
    embedded: "Embedded | None" = None

    @classmethod
    def of(cls, path: Path) -> "Origin":
        from darkroom.files.metadata.exiv.embedded import read_embedded

        return cls(path.absolute(), stamp_of(path), read_embedded(path))

    def camera(self) -> Camera:
        from darkroom.files.metadata.exiv.camera import camera_of

        return camera_of(self.embedded) if self.embedded else Camera()

    def now(self) -> Path:
        """Where it is, as far as can be told."""
        return (self.stamp and whereabouts(self.path, self.stamp)) or self.path

    def is_at(self, path: Path) -> bool:
        return self.stamp is not None and stamp_of(path) == self.stamp


def read_photo(path: Path, *, with_metadata: bool = True) -> tuple[Picture, Origin]:
    """Pixels and metadata that belong together, whatever becomes of the file."""
    for _ in range(3):
        stamp, picture = stamp_of(path), read_picture(path)
        origin = Origin.of(path) if with_metadata else Origin(path.absolute(), stamp)
        if stamp == stamp_of(path):
            return replace(picture, camera=origin.camera) if with_metadata else picture, origin
    raise DarkroomError(f"{path.name}: it is still being written")
