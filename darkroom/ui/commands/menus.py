"""Every command and its key."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import get_args

from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from darkroom.edit.parts import changed_parts, with_rendition
from darkroom.edit.plain import PlainEdit
from darkroom.edit.sections import Crop
from darkroom.files.metadata.labels import LABELS
from darkroom.ui.bars.filmstrip import Filmstrip
from darkroom.ui.bars.shoot_bar import ShootBar
from darkroom.ui.canvas.canvas import Canvas
from darkroom.ui.commands.actions import Actions, always
from darkroom.ui.commands.choosing import PROFILE, Choosing
from darkroom.ui.commands.culling import Culling
from darkroom.ui.commands.exporting import Exporting
from darkroom.ui.commands.printing import Printing
from darkroom.ui.commands.searching import search
from darkroom.ui.commands.series import Series
from darkroom.ui.dialogs import questions
from darkroom.ui.dialogs.guide import show_guide
from darkroom.ui.panels.sidebar import Sidebar
from darkroom.ui.state import automatic, copies, cropping, models, regions
from darkroom.ui.state.mode import BRUSH_OF, TOOLS, TabName, ToolName
from darkroom.ui.state.session import Session
from darkroom.ui.state.vision import FINDABLE, PARTS
from darkroom.ui.text import caption, counted
from darkroom.ui.tools.painting import scaled
from darkroom.ui.work.opener import Opener

SIZE_STEP = 1.2
ZOOM_STEP = 1.5


@dataclass(frozen=True)
class Parts:
    """What the commands act on."""

    window: QMainWindow
    session: Session
    opener: Opener
    commands: Actions
    choosing: Choosing
    culling: Culling
    exporting: Exporting
    printing: Printing
    series: Series
    canvas: Canvas
    sidebar: Sidebar
    filmstrip: Filmstrip
    shoot_bar: ShootBar


def build_menus(parts: Parts) -> None:
    for title, fill in (
        ("&File", _file),
        ("&Edit", _edit),
        ("&Photo", _photo),
        ("&Rate", _rate),
        ("&Tools", _tools),
        ("&View", _view),
        ("&Help", _help),
    ):
        menu = QMenu(title, parts.window)
        parts.window.menuBar().addMenu(menu)
        fill(parts, menu)
    parts.commands.refresh()


def _file(parts: Parts, menu: QMenu) -> None:
    add, opener = partial(parts.commands.add, menu), parts.opener
    add("Open photos…", parts.choosing.photos, "Ctrl+O", when=always)
    add("Open a folder…", parts.choosing.folder, "Ctrl+Shift+O", when=always)
    recent = QMenu("Open recent", menu)
    menu.addMenu(recent)

    def list_recent() -> None:
        recent.clear()
        recent.setEnabled(bool(opener.recent))
        for path in opener.recent:
            recent.addAction(caption(str(path)), partial(opener.open, path))

    menu.aboutToShow.connect(list_recent)
    add("Open the sample photo", opener.open_sample, when=always)
    menu.addSeparator()
    add("Import Lightroom presets…", parts.choosing.presets, when=always)
    add("Import a folder of presets…", parts.choosing.folder_of_presets, when=always)
    menu.addSeparator()
    add("Export…", parts.exporting.ask_how, "Ctrl+E")
    add("Print…", parts.printing.ask_how, "Ctrl+P")
    add("Print to PDF…", parts.printing.ask_where_for_pdf)
    add("Export a LUT for video…", parts.exporting.ask_where_for_lut)
    add(
        "Export the region's mask…",
        parts.exporting.ask_where_for_mask,
        when=lambda: parts.session.region,
    )
    add("Merge photos…", parts.series.ask_how_to_merge, "Ctrl+H", when=always)
    menu.addSeparator()
    add("Quit", parts.window.close, "Ctrl+Q", when=always)


def _edit(parts: Parts, menu: QMenu) -> None:
    add, session, series = partial(parts.commands.add, menu), parts.session, parts.series
    editor, culling = session.editor, parts.culling

    def has_copy() -> str:
        return copies.in_hand(session)

    def ask_name(title: str, then: Callable[[Session, str], None]) -> None:
        questions.ask_name(parts.window, title, has_copy() or "copy", partial(then, session))

    def reset() -> None:
        editor.apply("Reset everything", with_rendition(session.edit, PlainEdit()))

    add("Undo", culling.undo, "Ctrl+Z", icon="undo", when=lambda: culling.can_undo)
    add("Redo", culling.redo, "Ctrl+Shift+Z", "Ctrl+Y", icon="redo", when=lambda: culling.can_redo)
    menu.addSeparator()
    add("Copy parts of the edit…", series.ask_what_to_copy, "Ctrl+C")
    add("Paste to the selected photos", series.paste, "Ctrl+V", when=lambda: series.copied)
    add("Select all photos", parts.filmstrip.select_all, "Ctrl+A")
    menu.addSeparator()
    add("Make a copy…", partial(ask_name, "Make a copy", copies.make), "Ctrl+'")
    add("Rename the copy…", partial(ask_name, "Rename the copy", copies.rename), when=has_copy)
    add("Delete the copy", partial(copies.delete, session), when=has_copy)
    menu.addSeparator()
    add("Take a snapshot", parts.sidebar.take_snapshot, "Ctrl+N")
    add("Reset everything", reset, "Ctrl+Shift+R", when=lambda: changed_parts(session.edit))


def _photo(parts: Parts, menu: QMenu) -> None:
    add, session, series = partial(parts.commands.add, menu), parts.session, parts.series

    def turn(name: str, change: Callable[[Crop], Crop], *keys: str, icon: str) -> None:
        def run() -> None:
            session.editor.set(name, "crop", change(session.edit.crop))

        add(name, run, *keys, icon=icon)

    add("Auto", partial(automatic.auto, session), "Ctrl+U")
    add("Level", partial(automatic.level, session, upright=False))
    menu.addSeparator()
    add("Match a model…", parts.choosing.model, "Ctrl+M")
    add("Match the sample model", parts.choosing.sample_model)
    add(
        "Match the camera's JPEG",
        partial(models.match_camera, session),
        when=lambda: session.facts and session.facts.raw,
    )
    add("Import a LUT…", parts.choosing.lut)
    add("Match to this photo", series.match_to_this, "Ctrl+Shift+M", when=lambda: series.others)
    menu.addSeparator()
    turn("Rotate left", lambda crop: cropping.rotated(crop, -1), "Ctrl+[", icon="rotate-left")
    turn("Rotate right", lambda crop: cropping.rotated(crop, 1), "Ctrl+]", icon="rotate-right")
    turn("Flip left to right", cropping.mirrored, icon="flip-horizontal")
    turn("Flip top to bottom", partial(cropping.mirrored, upside_down=True), icon="flip-vertical")
    menu.addSeparator()
    for name, step, key in (("Previous photo", -1, "Left"), ("Next photo", 1, "Right")):
        add(name, partial(parts.opener.step, step), key, f"Ctrl+{key}", when=always)


def _rate(parts: Parts, menu: QMenu) -> None:
    add, culling = partial(parts.commands.add, menu), parts.culling
    for stars in range(6):
        add(
            counted(stars, "star") if stars else "No stars",
            partial(culling.rate, stars),
            str(stars),
        )
    menu.addSeparator()
    for name, flag, key in (("Pick", "pick", "P"), ("Reject", "reject", "X"), ("Unflag", "", "U")):
        add(name, partial(culling.flag, flag), key)
    menu.addSeparator()
    for label, keys in zip(LABELS, ("6", "7", "8", "9", ""), strict=True):
        add(f"{label.capitalize()} label", partial(culling.label, label), *keys)
    menu.addSeparator()
    add("Move the rejects to the bin…", culling.ask_to_bin_rejects, "Ctrl+Backspace")


def _tools(parts: Parts, menu: QMenu) -> None:
    add, session, mode = partial(parts.commands.add, menu), parts.session, parts.session.mode

    def take_up(tool: ToolName) -> None:
        if mode.tool == tool == "crop":
            mode.tool = "brush"
        else:
            mode.take_up(tool)
        if tool == "crop":
            session.viewport.fit()

    def holds(tool: ToolName) -> bool:
        return mode.tool == tool

    def resize(factor: float) -> None:
        held = BRUSH_OF.get(mode.tool, "brush")
        setattr(mode, held, scaled(getattr(mode, held), "radius", factor))

    def step_back() -> None:
        mode.view = "photo"
        mode.tool, mode.just_selected, mode.layer, mode.before = "brush", False, None, False
        session.notices.dismiss()

    def can_delete() -> object:
        if mode.tool in ("dust", "blemishes", "focus"):
            return False
        if mode.tool in ("remove", "source"):
            return session.removing.chosen
        return mode.repair is not None if mode.tool == "heal" else session.region

    def delete() -> None:
        if mode.tool in ("remove", "source"):
            session.removing.put_back()
        else:
            (automatic.remove_repair if mode.tool == "heal" else regions.delete_selected)(session)

    for tool, (name, key, icon) in TOOLS.items():
        add(name, partial(take_up, tool), key, icon=icon, ticked=partial(holds, tool))
    add("White balance", partial(take_up, "eyedropper"), "W", ticked=partial(holds, "eyedropper"))
    add("Draw the horizon", partial(take_up, "horizon"), ticked=partial(holds, "horizon"))
    add("Try another fill", session.removing.try_another, "/", when=lambda: session.removing.chosen)
    add("Back to the brush", step_back, "Esc", when=always)
    menu.addSeparator()
    add("Smaller brush", partial(resize, 1 / SIZE_STEP), "[")
    add("Larger brush", partial(resize, SIZE_STEP), "]")
    menu.addSeparator()
    add("Adjust the whole photo", partial(regions.let_go, session), "A")
    add("New region", partial(regions.start_new, session), "N")
    for name in FINDABLE | PARTS:
        add(f"Select the {name.lower()}", partial(session.vision.find, name))
    add("Invert the region", partial(regions.invert, session), "I", when=lambda: session.region)
    deleting = add("Delete the region or stroke", delete, "Del", when=can_delete)
    deleting.setAutoRepeat(False)


def _view(parts: Parts, menu: QMenu) -> None:
    add, session = partial(parts.commands.add, menu), parts.session
    mode, viewport = session.mode, session.viewport

    def switch(name: str, flag: str, key: str) -> None:
        is_on = partial(getattr, mode, flag)
        add(name, lambda: setattr(mode, flag, not is_on()), key, ticked=is_on)

    def toggle_split() -> None:
        mode.split, mode.compared = (0.5 if mode.split is None else None), None

    def toggle_model() -> None:
        with_model = "look" if session.edit.look.measured else "palette"
        mode.model_shown = None if mode.model_shown else with_model

    def has_model() -> object:
        return mode.model_shown or session.edit.look.measured or session.edit.palette.measured

    def show_or_hide(name: str, widget: QWidget, key: str) -> None:
        def toggle() -> None:
            widget.setVisible(widget.isHidden())

        add(name, toggle, key, ticked=lambda: not widget.isHidden())

    def toggle_compare() -> None:
        mode.shows_shoot, mode.view = True, "photo" if mode.view == "compare" else "compare"

    for number, tab in enumerate(get_args(TabName), 1):
        add(f"{tab} tab", partial(mode.open_tab, tab), f"Alt+{number}")
    menu.addSeparator()
    add("Grid", parts.shoot_bar.toggle_grid, "G", ticked=lambda: mode.view == "grid")
    add("Compare two frames", toggle_compare, "Shift+C", ticked=lambda: mode.view == "compare")
    menu.addSeparator()
    switch("Before (hold)", "before", "\\")
    add("Before and after", toggle_split, "Y", icon="compare", ticked=lambda: mode.split)
    add("Region overlay", mode.toggle_overlay, "O", ticked=lambda: mode.shows_region)
    switch("Clipping warnings", "clipping", "J")
    add(
        "Model beside the photo", toggle_model, "M", when=has_model, ticked=lambda: mode.model_shown
    )
    menu.addSeparator()
    add("Fit", viewport.fit, "Ctrl+0", icon="fit")
    add("Actual pixels", lambda: viewport.zoom_to(1, parts.canvas.pointer), "Ctrl+1")
    add("Zoom in", partial(viewport.zoom_by, ZOOM_STEP), "Ctrl++", "Ctrl+=")
    add("Zoom out", partial(viewport.zoom_by, 1 / ZOOM_STEP), "Ctrl+-")
    menu.addSeparator()
    switch("Filmstrip", "shows_shoot", "F6")
    listing = session.listing
    add("Exports in the filmstrip", listing.toggle_exports, ticked=lambda: listing.shows_exports)
    show_or_hide("Panels", parts.sidebar, "F8")
    menu.addSeparator()
    picked, choosing = partial(session.preferences.get, PROFILE, ""), parts.choosing
    use_desktops = partial(choosing.use_profile, None)
    add("Soft proof", choosing.toggle_proof, "S", ticked=lambda: mode.proof)
    add("Choose the profile to proof…", choosing.proof_profile)
    add(
        "Proof the relative intent",
        choosing.toggle_proofs_intent,
        when=lambda: mode.proof,
        ticked=lambda: mode.proof and mode.proof[1] == "relative",
    )
    add(
        "Gamut warning",
        lambda: setattr(mode, "gamut_warning", not mode.gamut_warning),
        "Shift+S",
        when=lambda: mode.proof,
        ticked=lambda: mode.gamut_warning,
    )
    menu.addSeparator()
    add("Use the desktop's monitor profile", use_desktops, when=always, ticked=lambda: not picked())
    add("Choose a monitor profile…", choosing.monitor_profile, when=always, ticked=picked)


def _help(parts: Parts, menu: QMenu) -> None:
    add, vision = partial(parts.commands.add, menu), parts.session.vision

    def is_missing() -> bool:
        return not vision.is_ready

    add(
        "Find a control or command…",
        partial(search, parts.sidebar, parts.commands),
        "Ctrl+K",
        when=always,
    )
    add("Guide", partial(show_guide, parts.window), "F1", when=always)
    add("Download the vision model", vision.fetch, when=is_missing)
    add("Take the vision model from a folder…", parts.choosing.weights, when=is_missing)
