"""Moving rejects to the system's bin: first a list of every file that would go, then those."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from darkroom.errors import DarkroomError
from darkroom.files.metadata.marks import Marks, read_marks
from darkroom.files.metadata.xmp import xmp_sidecars
from darkroom.files.sidecars.notes import Frames
from darkroom.files.sidecars.sidecar import beside, elsewhere


@dataclass(frozen=True)
class Reject:
    photos: dict[Path, Marks]
    """The frame's own comes first, and then the twins that go with it."""
    sidecars: tuple[Path, ...]

    @property
    def photo(self) -> Path:
        return next(iter(self.photos))

    @property
    def has_stars(self) -> bool:
        return any(marks.stars for marks in self.photos.values())

    def lines(self) -> list[str]:
        """One for each file."""
        photos = (
            f"{photo.name} ({Marks(marks.stars).summary})" if marks.stars else photo.name
            for photo, marks in self.photos.items()
        )
        return [*photos, *(sidecar.name for sidecar in self.sidecars)]


def rejects_among(
    frames: Frames, progress: Callable[[float], None] = lambda done: None
) -> list[Reject]:
    """Those with stars come first."""
    found = []
    for done, (photo, twins) in enumerate(frames.items()):
        progress(done / len(frames))
        if reject := _reject(photo, twins):
            found.append(reject)
    return sorted(found, key=lambda reject: not reject.has_stars)


def _reject(photo: Path, twins: tuple[Path, ...]) -> Reject | None:
    if (own := _marks(photo)) is None or own.flag != "reject":
        return None
    photos = {photo: own}
    for twin in twins:
        # A JPEG that has stars or a pick of its own is a keeper, whatever became of its RAW.
        if (marks := _marks(twin)) and marks.rating <= 0 and marks.flag != "pick":
            photos[twin] = marks
    sidecars = (
        sidecar
        for one in photos
        for sidecar in (*xmp_sidecars(one), beside(one), elsewhere(one))
        if os.path.exists(sidecar)  # noqa: PTH110 - It never raises.
    )
    return Reject(photos, tuple(dict.fromkeys(sidecars)))


def _marks(photo: Path) -> Marks | None:
    try:
        return read_marks(photo)
    except DarkroomError:
        return None


def move_to_bin(rejects: list[Reject]) -> tuple[list[Path], list[str]]:
    """Gives the frames that went, and why any did not."""
    from send2trash import send2trash

    gone, problems = [], []
    for reject in rejects:
        if any(_marks(photo) != marks for photo, marks in reject.photos.items()):
            problems.append(f"{reject.photo.name} was rated again meanwhile, and stays.")
            continue
        try:
            for path in (*reject.photos, *reject.sidecars):
                send2trash(os.fspath(path))
            gone.append(reject.photo)
        except OSError as error:
            problems.append(f"{path.name}: cannot be moved to the bin: {error.strerror or error}")
    return gone, problems
