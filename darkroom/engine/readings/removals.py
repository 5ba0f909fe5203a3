"""What the window asks about removals."""

from dataclasses import dataclass

from darkroom.edit.plain import PlainEdit, Rendition
from darkroom.edit.strokes import Points, Removal, Stroke
from darkroom.engine.readings.things import loops_round
from darkroom.engine.rendering.pipeline import Pipeline
from darkroom.engine.rendering.removals import fillable, with_fills
from darkroom.methods.remove import fills
from darkroom.methods.remove.holes import HOLE_SIDE, all_over, painted
from darkroom.methods.remove.pointing import thing_under
from darkroom.methods.remove.preparing import NothingToFillFrom
from darkroom.methods.stage import Progress
from darkroom.vision.weights import has_weights


@dataclass(frozen=True)
class RemovalOutcome:
    edit: PlainEdit
    """With its fills and its dust, if all could be filled."""
    lacks_weights: bool = False
    unfilled: int | None = None
    why: str = ""


def with_removals(pipeline: Pipeline, edit: PlainEdit) -> RemovalOutcome:
    if not has_weights() and _things_in(fillable(pipeline, edit)) < _things_in(edit):
        return RemovalOutcome(edit, lacks_weights=True)
    try:
        return RemovalOutcome(with_fills(pipeline, edit))
    except NothingToFillFrom as error:
        return RemovalOutcome(edit, unfilled=error.index, why=str(error).partition(": ")[2])


def _things_in(edit: Rendition) -> int:
    return sum(one.brush == "thing" for one in edit.remove.strokes)


def about_to_go(
    pipeline: Pipeline, edit: Rendition, click: Removal, progress: Progress
) -> tuple[Points, ...]:
    """Closed loops round the thing that this click would remove, unless it has gone already."""
    scene = pipeline.for_edit(edit.as_developed()).original(progress=progress)
    held = (one.answers[0].map for one in edit.remove.held[1:] if one and one.answers)
    holes = [fill.hole for text in held if (fill := fills.decoded(text))]
    dab = painted(click, scene.size_at(HOLE_SIDE))
    if dab is None or all_over(holes, dab.place).mean() > 0.5:
        return ()
    thing = thing_under(scene, Stroke(click.points, click.radius, "thing"))
    return loops_round(thing) if thing else ()
