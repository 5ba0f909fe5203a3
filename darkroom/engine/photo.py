"""An open photo: the public way to render and export."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from darkroom.edit.plain import PlainEdit, Rendition
from darkroom.edit.strengths import USUAL
from darkroom.engine.edit import Edit, uses_of, with_uses
from darkroom.engine.exporting.export import export
from darkroom.engine.exporting.options import ExportOptions, check_whole
from darkroom.engine.models.slots import with_measurements
from darkroom.engine.paths import as_path
from darkroom.engine.rendering.masks import region_weights
from darkroom.engine.rendering.output import Encoding, render_window
from darkroom.engine.rendering.pipeline import CACHE_BYTES, Pipeline, ignore_progress
from darkroom.errors import DarkroomError
from darkroom.files.metadata.marks import change_marks, read_marks
from darkroom.files.origin import Origin, read_photo
from darkroom.files.picture import Picture
from darkroom.imaging.arrays import Pixels, Plane
from darkroom.imaging.geometry import View
from darkroom.methods.crop.framing import Framing
from darkroom.methods.stage import Progress

Model = str | PathLike[str]
Window = tuple[int, int, int, int]


class Photo:
    """A photo and its cache. Make one with `Photo.open`. Several threads may share it."""

    def __init__(self, path: Path, pipeline: Pipeline, origin: Origin | None = None) -> None:
        self._path, self._pipeline, self._origin = path, pipeline, origin or Origin(path)

    def __del__(self) -> None:
        """Some fits refer back to their cache, and would stay until a full collection."""
        self._pipeline.cache.clear()

    @classmethod
    def open(cls, path: str | PathLike[str], *, cache_bytes: int = CACHE_BYTES) -> "Photo":
        """Decodes a photo. Its fits and tiles will take at most `cache_bytes` of memory."""
        check_whole("cache_bytes", cache_bytes, 0)
        picture, origin = read_photo(as_path(path))
        return cls(origin.path, Pipeline(picture, cache_bytes), origin)

    @classmethod
    def merge(
        cls,
        frames: Sequence[str | PathLike[str]],
        path: str | PathLike[str],
        *,
        kind: str = "bracket",
        projection: str = "auto",
        edges: str = "crop",
        size: int | None = None,
        skip_strays: bool = False,
        overwrite: bool = False,
        progress: Progress | None = None,
    ) -> tuple[str, ...]:
        """Writes a new photo, a `.tif` or an `.exr`, made of several. It returns any warnings.

        `kind` is `bracket`, `panorama` or `focus`, and `edges` is `crop`, `keep` or `fill`. The
        other keywords mirror `darkroom merge`, and `progress` is as in `render`.
        """
        from darkroom.engine.merging.merge import Merge
        from darkroom.engine.merging.options import MergeOptions

        if isinstance(frames, str | PathLike):
            raise DarkroomError(f"frames: expected a list of photos, not {frames!r}")
        options = MergeOptions(kind, projection, edges, size, skip_strays)
        return Merge([*map(as_path, frames)]).save(
            as_path(path), options, overwrite=overwrite, progress=progress or ignore_progress
        )

    @property
    def path(self) -> Path:
        """The file that it was opened from."""
        return self._path

    @property
    def size(self) -> tuple[int, int]:
        """Width and height, upright, and cropped by the camera but not by any edit."""
        return self._pipeline.picture.size

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was wrong with the file but did not stop it opening."""
        return self._pipeline.picture.warnings

    def render(
        self,
        edit: Rendition | None = None,
        size: int | None = None,
        window: Window | None = None,
        *,
        draft: bool = False,
        progress: Progress | None = None,
    ) -> Pixels:
        """The cropped result as uint8 sRGB, (height, width, 3), over white where it is transparent.

        `size` is its longer side, and never enlarges. `window` is (x, y, width, height) within the
        result at that size. A `draft` may use quicker, rougher fits. `progress` is called with
        numbers from 0 to 1, from any thread, and may raise an exception to stop the work.
        """
        edit = with_measurements(self._using(edit))
        frame, view = framed_window(self, edit, size, window)
        plan = self._pipeline.plan(edit, draft=draft, progress=progress)
        alpha = self._pipeline.picture.alpha
        return render_window(plan, frame, view, alpha, Encoding(), plan.scene.progress, keep=True)

    def match(
        self,
        model: Model | Sequence[Model],
        edit: Rendition | None = None,
        *,
        strength: str = USUAL,
    ) -> Edit:
        """The edit, with the grade and look that give this photo a model's treatment.

        A model is a photo, an edit file or a built-in name, and a list is averaged. `strength` is
        `subtle`, `match`, `bold`, `scene` for regions that take each thing from its like, or
        `literal` for the model's own histograms.
        """
        from darkroom.engine.models.matching import matched  # An export has no need of it.

        models = model if isinstance(model, list | tuple) else [model]
        paths = [*map(as_path, models)]
        return self._made(matched(self._pipeline, _checked(edit), paths, strength))

    def match_shoot(self, reference: "Photo", edit: Rendition | None = None) -> Edit:
        """An edit that makes this photo agree with another of its shoot, which has `edit`.

        It has that edit's grade, LUT, look and palette, a RAW's kelvin, tint and rendering, and
        its own exposure and white balance.
        """
        from darkroom.engine.models.shoot import agreeing, reference_of

        wanted = reference_of(reference._pipeline, _checked(edit))
        return self._made(agreeing(wanted, PlainEdit(), self._pipeline))

    def auto(self, edit: Rendition | None = None) -> Edit:
        """The edit, with its light sliders and white balance set for this photo."""
        from darkroom.engine.rendering.automatic import with_auto

        return self._made(with_auto(self._pipeline, _checked(edit)))

    def level(
        self,
        edit: Rendition | None = None,
        *,
        upright: bool = False,
        lines: Sequence[Sequence[Sequence[float]]] | None = None,
    ) -> Edit:
        """The edit, straightened by the photo's own edges, or as it was if they do not agree.

        `upright` mends converging verticals too. `lines`, each `[[x, y], [x, y]]`, say instead what
        should be upright or level.
        """
        from darkroom.engine.rendering.automatic import with_level, with_lines

        if lines is None:
            return self._made(with_level(self._pipeline, _checked(edit), upright=upright))
        return self._made(with_lines(self._pipeline, _checked(edit), lines))

    def mask(
        self, edit: Rendition, region: int, size: int | None = None, window: Window | None = None
    ) -> Plane:
        """How much of a region's change each pixel gets: float32 from 0 to 1, (height, width).

        `region` counts from 0. It is framed as `render` is.
        """
        edit = self._using(edit)
        if not edit.regions:
            raise DarkroomError(f"{self._path.name}: its edit has no regions")
        check_whole("region", region, 0, len(edit.regions) - 1)
        frame, view = framed_window(self, edit, size, window)
        return region_weights(self._pipeline, edit, region, frame, view)

    def export(
        self,
        edit: Rendition | None,
        path: str | PathLike[str],
        *,
        format: str | None = None,
        size: int | None = None,
        quality: int = 92,
        depth: int | None = None,
        color_space: str = "srgb",
        strip_gps: bool = False,
        strip_metadata: bool = False,
        overwrite: bool = False,
        hdr: bool = False,
        paper: str = "",
        dpi: int | None = None,
        sharpen: str = "none",
        border: float = 0,
        watermark: str = "",
        watermark_file: str | PathLike[str] = "",
        watermark_at: str = "bottom-right",
        artist: str = "",
        copyright: str = "",
        profile: str | PathLike[str] = "",
        intent: str = "perceptual",
        progress: Progress | None = None,
    ) -> tuple[str, ...]:
        """Writes the result, whole or not at all, and returns any warnings.

        The keywords mirror `darkroom export`, and `progress` is as in `render`.
        """
        mark, icc = (str(as_path(one)) if one else "" for one in (watermark_file, profile))
        options = ExportOptions(
            format, size, quality, depth, color_space, strip_gps, strip_metadata, overwrite, hdr,
            paper, dpi, sharpen, border, watermark, mark, watermark_at, artist, copyright, icc,
            intent,
        )  # fmt: skip
        return export_as(self, self._using(edit), as_path(path), options, progress)

    @property
    def rating(self) -> int:
        """Its stars from 0 to 5, or -1 for a reject, as its XMP has them now."""
        return read_marks(self._origin.now()).rating

    def rate(self, rating: int) -> None:
        """Writes stars, or -1 for a reject, to its XMP sidecar."""
        check_whole("rating", rating, -1, 5)
        change_marks(self._origin.now(), lambda marks: marks.rated(int(rating)))

    def _using(self, edit: Rendition | None) -> Rendition:
        if isinstance(edit, Edit):
            answered = self._pipeline.for_edit(edit).answered
            with_uses(edit, uses_of(edit).and_on(self._origin.path, answered))
        return _checked(edit)

    def _made(self, settings: Rendition) -> Edit:
        self._using(edit := Edit(**vars(settings)))
        return edit


def export_as(
    photo: Photo, edit: Rendition, path: Path, options: ExportOptions, progress: Progress | None
) -> tuple[str, ...]:
    return export(photo._pipeline, photo._origin, edit, path, options, progress)


def photo_of(picture: Picture, origin: Origin) -> Photo:
    return Photo(origin.path, Pipeline(picture), origin)


def pipeline_of(photo: Photo) -> Pipeline:
    """For the rest of the engine. It is no part of the public API."""
    return photo._pipeline


def framed_window(
    photo: Photo, edit: Rendition, size: int | None, window: Window | None
) -> tuple[Framing, View]:
    if size is not None:
        check_whole("size", size, 1)
    frame = photo._pipeline.framing(edit, size)
    if window is None:
        return frame, View.whole(frame.size)
    if not isinstance(window, tuple | list) or len(window) != 4:
        raise DarkroomError(f"window: expected (x, y, width, height), not {window!r}")
    x, y, width, height = window
    check_whole("window x", x, 0, frame.size[0] - 1)
    check_whole("window y", y, 0, frame.size[1] - 1)
    check_whole("window width", width, 1, frame.size[0] - x)
    check_whole("window height", height, 1, frame.size[1] - y)
    return frame, View(frame.size, *map(int, window))


def _checked(edit: Rendition | None) -> Rendition:
    if edit is not None and not isinstance(edit, Rendition):
        raise DarkroomError(f"edit: expected an Edit, not a {type(edit).__name__}")
    return edit or PlainEdit()
