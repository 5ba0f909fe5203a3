"""Exports many photos, several at once, within the machine's memory."""

import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from darkroom.edit.recipe import Rendition
from darkroom.engine.options import ExportOptions
from darkroom.engine.paths import check_destination, identity
from darkroom.engine.room import TO_LOAD_THE_ENGINE, check_need
from darkroom.errors import Cancelled, DarkroomError
from darkroom.files.decode import read_size
from darkroom.files.origin import read_photo
from darkroom.imaging.memory import give_back_freed_blocks, room
from darkroom.imaging.parallel import CORES

if TYPE_CHECKING:
    from darkroom.engine.photo import Photo

_BYTES_PER_PIXEL, _BYTES_FOR_FITS = 24, 300 * 2**20
"""Enough for the hungriest formats."""


@dataclass(frozen=True)
class Job:
    source: Path
    destination: Path
    edit: Callable[[], Rendition]
    photo: "Photo | None" = None
    """The source, if it is open already."""
    finish: Callable[["Photo", Rendition], Rendition] | None = None
    """The rest of the edit, if that depends on the photo."""


@dataclass(frozen=True)
class Outcome:
    job: Job
    error: str | None = None
    warnings: tuple[str, ...] = ()


def run_batch(
    jobs: Sequence[Job],
    options: ExportOptions,
    *,
    workers: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> list[Outcome]:
    """One bad photo does not stop the others. `progress` may raise `Cancelled`, which does."""
    sources = {identity(job.source): job.source for job in jobs}
    shares, stopping = [0.0] * len(jobs), threading.Event()

    def run(index: int) -> Outcome:
        def report(done: float) -> None:
            if stopping.is_set():
                raise Cancelled
            shares[index] = max(shares[index], done)
            if progress:
                progress(sum(shares) / len(jobs))

        job = jobs[index]
        report(0)
        endangered = sources.get(identity(job.destination), job.source)
        outcome = _attempt(job, lambda: _export(job, endangered, options, report))
        shares[index] = 1
        if index < len(jobs) - 1:
            give_back_freed_blocks()
        return outcome

    with ThreadPoolExecutor(workers or _workers_that_fit(jobs), "darkroom-export") as pool:
        try:
            return list(pool.map(run, range(len(jobs))))
        finally:
            stopping.set()


def _attempt(job: Job, work: Callable[[], tuple[str, ...]]) -> Outcome:
    try:
        return Outcome(job, warnings=work())
    except Cancelled:
        raise
    except DarkroomError as error:
        return Outcome(job, str(error))
    except MemoryError:
        return Outcome(job, f"{job.source}: not enough memory")
    except Exception as error:  # A fault of ours with one photo must not cost the whole shoot.
        return Outcome(job, f"{job.source}: failed unexpectedly ({error!r:.120})")


def _export(
    job: Job, endangered: Path, options: ExportOptions, report: Callable[[float], None]
) -> tuple[str, ...]:
    check_destination(job.destination, [endangered], overwrite=options.overwrite)
    if "darkroom.engine.photo" not in sys.modules:
        check_need(job.source, TO_LOAD_THE_ENGINE + 6 * _pixels_in(job.source))
    read = partial(read_photo, job.source, with_metadata=not options.strip_metadata)
    # Decoding frees the interpreter, which meanwhile imports the engine.
    with ThreadPoolExecutor(1) as decoder:
        reading = None if job.photo else decoder.submit(read)
        edit = job.edit()
        from darkroom.engine.photo import Photo
        from darkroom.engine.pipeline import Pipeline

    photo = job.photo
    if reading:
        picture, origin = reading.result()
        photo = Photo(job.source, Pipeline(picture), origin)
    assert photo is not None
    edit = job.finish(photo, edit) if job.finish else edit
    return photo.warnings + photo.export(edit, job.destination, **asdict(options), progress=report)


def _workers_that_fit(jobs: Sequence[Job]) -> int:
    if len(jobs) < 2:
        return 1
    import psutil

    need = _BYTES_FOR_FITS + _BYTES_PER_PIXEL * max(_pixels_in(job.source) for job in jobs)
    return max(1, min(CORES, 4, int(min(psutil.virtual_memory().available, room())) // 2 // need))


def _pixels_in(path: Path) -> int:
    try:
        width, height = read_size(path)
    except DarkroomError:  # Its own job will say why.
        return 0
    return width * height
