"""Colours and icons. The greys are neutral, so that they do not sway the eye."""

from functools import cache

from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from darkroom.files.resources import RESOURCES

CANVAS = QColor("#161616")
WELL = QColor("#1c1c1c")
PANEL = QColor("#262626")
RAISED = QColor("#353535")
LINE = QColor("#4a4a4a")
FAINT = QColor("#6c6c6c")
QUIET = QColor("#a4a4a4")
TEXT = QColor("#e0e0e0")
ACCENT = QColor("#e8a04c")

IN_REGION = f"QComboBox#target {{ background: {ACCENT.name()}; color: {CANVAS.name()}; }}"
"""For the box that says what is being adjusted, while that is not the whole photo."""

_STYLE = f"""
QToolTip {{ background: {RAISED.name()}; color: {TEXT.name()}; border: 1px solid {LINE.name()}; }}
QToolBar {{ background: {PANEL.name()}; border: none; padding: 3px 6px; spacing: 2px; }}
QToolBar::separator {{ background: {RAISED.name()}; width: 1px; margin: 5px 6px; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QMenu {{ border: 1px solid {LINE.name()}; }}
QStatusBar::item {{ border: none; }}
QToolButton {{ border: 1px solid transparent; border-radius: 4px; padding: 3px; }}
QToolButton:hover {{ background: {RAISED.name()}; }}
QToolButton:checked, QToolButton:pressed {{ background: {LINE.name()}; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QToolButton#heading {{ font-weight: 600; background: none; }}
QToolButton#fold {{ color: {QUIET.name()}; background: none; padding: 0; }}
QToolButton::menu-indicator {{ image: none; }}
QPushButton {{
    background: {RAISED.name()}; border: 1px solid {RAISED.name()};
    border-radius: 4px; padding: 4px 10px;
}}
QPushButton:hover, QPushButton:checked {{ background: {LINE.name()}; }}
QPushButton:focus, QToolButton:focus {{ border-color: {ACCENT.name()}; }}
QPushButton#segment {{ padding: 4px 3px; min-width: 20px; }}
QPushButton#tab {{
    background: none; border: none; border-bottom: 2px solid transparent; border-radius: 0;
    padding: 6px 2px 4px; color: {QUIET.name()};
}}
QPushButton#tab:hover, QPushButton#tab:focus {{ background: {RAISED.name()}; }}
QPushButton#tab:checked {{ color: {TEXT.name()}; border-color: {ACCENT.name()}; }}
QPushButton#segment:checked {{ border-color: {QUIET.name()}; }}
QPushButton#primary:enabled {{ background: {ACCENT.name()}; color: {CANVAS.name()}; }}
QPushButton#primary:focus {{ border-color: {TEXT.name()}; }}
QLabel#quiet {{ color: {QUIET.name()}; }}
QFrame#panel {{ border-top: 1px solid {RAISED.name()}; }}
QFrame#notice {{
    background: {RAISED.name()}; border: 1px solid {FAINT.name()}; border-radius: 6px;
}}
QFrame#notice[warning="true"] {{ border-color: {ACCENT.name()}; }}
QFrame#notice QPushButton {{ background: {LINE.name()}; }}
QDoubleSpinBox#number {{ background: transparent; border: none; }}
QDoubleSpinBox#number:focus {{ background: {WELL.name()}; }}
QCheckBox::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {FAINT.name()}; background: {WELL.name()};
}}
QAbstractItemView {{ border: none; }}
QProgressBar {{ background: {RAISED.name()}; border: none; border-radius: 2px; max-height: 5px; }}
QProgressBar::chunk {{ background: {ACCENT.name()}; border-radius: 2px; }}
QScrollBar {{ background: {PANEL.name()}; }}
QScrollBar:vertical {{ width: 10px; }}
QScrollBar:horizontal {{ height: 10px; }}
QScrollBar::handle {{ background: {LINE.name()}; border-radius: 3px; margin: 2px; }}
QScrollBar::handle:vertical {{ min-height: 30px; }}
QScrollBar::handle:horizontal {{ min-width: 30px; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
"""


def apply_theme(application: QApplication) -> None:
    role, palette = QPalette.ColorRole, QPalette(RAISED, PANEL)
    for part in (role.WindowText, role.Text, role.ButtonText, role.HighlightedText):
        palette.setColor(part, TEXT)
        palette.setColor(QPalette.ColorGroup.Disabled, part, FAINT)
    palette.setColor(role.Base, WELL)
    palette.setColor(role.AlternateBase, PANEL)
    palette.setColor(role.PlaceholderText, FAINT)
    palette.setColor(role.Highlight, QColor("#6e5230"))
    palette.setColor(role.Accent, ACCENT)
    palette.setColor(role.Link, ACCENT)
    application.setStyle("Fusion")
    application.setPalette(palette)
    application.setWindowIcon(icon("darkroom"))


def dress(window: QWidget) -> None:
    """Once it is built. Qt would otherwise restyle every widget at each move to a new parent."""
    window.setStyleSheet(_STYLE)


@cache
def icon(name: str) -> QIcon:
    return QIcon(str(RESOURCES / "icons" / f"{name}.svg"))
