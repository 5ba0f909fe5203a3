"""What stands in the photo's place until there is one."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from darkroom.ui import theme
from darkroom.ui.text import caption, tooltip
from darkroom.ui.widgets.basics import button, quiet_label, row, text_button
from darkroom.ui.work.opener import Opener


class Welcome(QWidget):
    def __init__(
        self, opener: Opener, open_photo: Callable[[], None], open_folder: Callable[[], None]
    ) -> None:
        super().__init__()
        emblem = QLabel()
        emblem.setPixmap(theme.icon("darkroom").pixmap(96, 96))
        buttons = row(
            button("Open a photo…", open_photo, primary=True),
            button("Open a folder…", open_folder),
            button("Try the sample photo", opener.open_sample),
        )
        parts: list[QWidget] = [emblem, quiet_label("Drop a photo or a folder here"), buttons]
        for path in opener.recent[:5]:
            parts.append(text_button(caption(path.name)[:80], partial(opener.open, path)))
            parts[-1].setToolTip(tooltip(str(path)))
        layout = QVBoxLayout(self)
        layout.setSpacing(12)
        layout.addStretch(2)
        for part in parts:
            layout.addWidget(part, 0, Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch(3)
