"""Exports many photos, several at once, within the machine's memory."""

import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from darkroom.edit.copies import copy_named
from darkroom.edit.plain import PlainEdit, Rendition
from darkroom.engine.exporting.options import ExportOptions, Output
from darkroom.engine.exporting.room import TO_LOAD_THE_ENGINE, check_need
from darkroom.engine.models.slots import model_files
from darkroom.engine.paths import check_destination
from darkroom.errors import Cancelled, DarkroomError
from darkroom.files.decode import read_size
from darkroom.files.origin import read_photo
from darkroom.files.originals import sparing
from darkroom.imaging import scipy_process
from darkroom.imaging.memory import give_back_freed_blocks, room
from darkroom.imaging.parallel import CORES

if TYPE_CHECKING:
    from darkroom.engine.photo import Photo

_BYTES_PER_PIXEL, _BYTES_FOR_FITS = 24, 300 * 2**20
"""Enough for the hungriest formats."""


@dataclass(frozen=True)
class Job:
    source: Path
    outputs: Sequence[Output]
    """It is read, and its edit is fitted, once for all of them."""
    edit: Callable[[], Rendition]
    photo: "Photo | None" = None
    """The source, if it is open already."""
    finish: Callable[["Photo", Rendition], Rendition] | None = None
    """The rest of the edit, if that depends on the photo."""


@dataclass(frozen=True)
class Outcome:
    path: Path
    error: str | None = None
    warnings: tuple[str, ...] = ()


def run_batch(
    jobs: Sequence[Job],
    *,
    workers: int | None = None,
    progress: Callable[[float], None] | None = None,
    on_loaded: Callable[[], object] = lambda: None,
) -> list[Outcome]:
    """One bad photo does not stop the others. `progress` may raise `Cancelled`, which does.

    `on_loaded` is called when the first job has imported the engine and read its photo.
    """
    shares, stopping = [0.0] * len(jobs), threading.Event()

    def run(index: int) -> list[Outcome]:
        job, outcomes = jobs[index], list[Outcome]()
        opened = cache(partial(_opened, job, on_loaded if index == 0 else lambda: None))

        def report(done: float) -> None:
            if stopping.is_set():
                raise Cancelled
            shares[index] = max(shares[index], (len(outcomes) + done) / len(job.outputs))
            if progress:
                progress(sum(shares) / len(jobs))

        @cache
        def edit_of(copy: str) -> Rendition:
            photo, whole = opened()
            try:
                edit = copy_named(whole, copy) if copy else _without_copies(whole)
            except DarkroomError as error:
                raise DarkroomError(f"{job.source}: {error}") from None
            return job.finish(photo, edit) if job.finish else edit

        def write(path: Path, options: ExportOptions, copy: str) -> tuple[str, ...]:
            check_destination(path, overwrite=options.overwrite)
            photo, edit = opened()[0], edit_of(copy)
            from darkroom.engine.photo import export_as

            return photo.warnings + export_as(photo, edit, path, options, report)

        for output in job.outputs:
            report(0)
            outcomes.append(_attempt(job.source, output.path, partial(write, *output)))
        shares[index] = 1
        opened.cache_clear()
        if index < len(jobs) - 1:
            give_back_freed_blocks()
        return outcomes

    workers = workers or _workers_that_fit(jobs)
    with sparing(_inputs(jobs)), ThreadPoolExecutor(workers, "darkroom-export") as pool:
        try:
            return [outcome for outcomes in pool.map(run, range(len(jobs))) for outcome in outcomes]
        finally:
            stopping.set()


def _inputs(jobs: Sequence[Job]) -> Iterator[Path]:
    """One photo's export may come before another's edit is read, and bear its model's name."""
    outputs = [output for job in jobs for output in job.outputs]
    may_replace = any(options.overwrite and path.exists() for path, options, _ in outputs)
    for job in jobs:
        yield job.source
        with suppress(DarkroomError):  # Its own job will say why.
            yield from model_files(job.edit()) if may_replace and len(jobs) > 1 else ()
    for _, options, _ in outputs:
        yield from (Path(one) for one in (options.watermark_file, options.profile) if one)


def _attempt(source: Path, path: Path, work: Callable[[], tuple[str, ...]]) -> Outcome:
    try:
        return Outcome(path, warnings=work())
    except Cancelled:
        raise
    except DarkroomError as error:
        return Outcome(path, str(error))
    except MemoryError:
        return Outcome(path, f"{source}: not enough memory")
    except Exception as error:  # A fault of ours with one photo must not cost the whole shoot.
        return Outcome(path, f"{source}: failed unexpectedly ({error!r:.120})")


def _opened(job: Job, on_loaded: Callable[[], object]) -> "tuple[Photo, Rendition]":
    if "darkroom.engine.photo" not in sys.modules:
        check_need(job.source, TO_LOAD_THE_ENGINE + 6 * _pixels_in(job.source))
    with_metadata = not all(output.options.strip_metadata for output in job.outputs)
    # Decoding frees the interpreter, which meanwhile imports the engine.
    with ThreadPoolExecutor(1) as decoder:
        reading = (
            None
            if job.photo
            else decoder.submit(read_photo, job.source, with_metadata=with_metadata)
        )
        edit = job.edit()
        from darkroom.engine.photo import Photo
        from darkroom.engine.rendering.pipeline import Pipeline
        from darkroom.imaging.kernel_cache import ready_runtime

        ready_runtime()
        if with_metadata:  # A RAW is still being decoded.
            import darkroom.files.metadata.exiv.exporting  # noqa: F401

    photo = job.photo
    if reading:
        picture, origin = reading.result()
        photo = Photo(job.source, Pipeline(picture), origin)
    assert photo is not None
    on_loaded()
    return photo, edit


def _without_copies(edit: Rendition) -> Rendition:
    """Their models need not be measured for this export."""
    return replace(edit, copies=()) if isinstance(edit, PlainEdit) else edit


def scipy_beside(edit: Rendition) -> AbstractContextManager[None]:
    """For a lone export, if its fits will need SciPy. A batch keeps the cores busy without."""
    needs = {
        "pyamg": any(region.needs_solver for region in edit.regions),
        "skimage.feature._cascade": edit.look.model and not edit.look.skin,
    }
    libraries = [name for name, is_needed in needs.items() if is_needed]
    return scipy_process.started(libraries) if libraries else nullcontext()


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
