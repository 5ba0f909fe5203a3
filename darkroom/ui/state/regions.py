"""What can be done to regions and their strokes, apart from painting them."""

from dataclasses import replace

from darkroom.edit.sections import Region
from darkroom.ui.state.session import Session


def changes_nothing(region: Region) -> bool:
    return replace(region, name="", strokes=(), visible=True) == Region()


def start_new(session: Session) -> None:
    """The next stroke makes it, so there is never an empty region to tidy away."""
    mode = session.mode
    mode.region, mode.stroke, mode.tool = None, None, "brush"
    mode.brush = replace(mode.brush, exclude=False)


def delete_selected(session: Session) -> None:
    """The selected stroke, or else the selected region."""
    mode, region, regions = session.mode, session.region, session.recipe.regions
    index, stroke = mode.region, mode.stroke
    if region is None or index is None:
        return
    mode.stroke = None
    if stroke is not None and stroke < len(region.strokes):
        strokes = region.strokes[:stroke] + region.strokes[stroke + 1 :]
        session.editor.set("Delete stroke", f"regions.{index}.strokes", strokes)
    else:
        mode.just_selected = False
        session.editor.set("Delete region", "regions", regions[:index] + regions[index + 1 :])
