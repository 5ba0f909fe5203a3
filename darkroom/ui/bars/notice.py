"""The current message, floating over the top of the photo so that nothing moves to make room."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QWidget

from darkroom.ui.state.notices import Notices
from darkroom.ui.widgets.basics import button, icon_button

SHOWN_FOR_MS = 7000
WIDEST = 760
LONGEST_TEXT = 1000


class NoticeBar(QFrame):
    def __init__(self, notices: Notices, over: QWidget) -> None:
        super().__init__(over)
        self._notices, self._over = notices, over
        self.setObjectName("notice")
        self.label = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.offer = button("", self._accept)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 6, 6, 6)
        layout.addWidget(self.label, 1)
        layout.addWidget(self.offer)
        layout.addWidget(icon_button("close", "Dismiss", notices.dismiss))
        self._timer = QTimer(self, singleShot=True, interval=SHOWN_FOR_MS)
        self._timer.timeout.connect(notices.dismiss)
        notices.changed.connect(self._refresh)
        over.installEventFilter(self)
        self._refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _refresh(self) -> None:
        notice = self._notices.current
        self._timer.stop()
        self.setVisible(notice is not None)
        if notice is None:
            return
        self.label.setText(notice.text[:LONGEST_TEXT])
        self.offer.setText(notice.offer)
        self.offer.setAccessibleName(notice.offer)
        self.offer.setVisible(bool(notice.offer))
        self.setProperty("warning", notice.warning)
        self.style().polish(self)
        self._place()
        self.raise_()
        if not notice.lasting:
            self._timer.start()

    def _place(self) -> None:
        buttons = 64 + self.offer.sizeHint().width() * bool(self.offer.text())
        on_one_line = self.fontMetrics().horizontalAdvance(self.label.text()) + buttons
        width = min(on_one_line, WIDEST, self._over.width() - 32)
        self.setGeometry((self._over.width() - width) // 2, 20, width, self.heightForWidth(width))

    def _accept(self) -> None:
        notice = self._notices.current
        self._notices.dismiss()
        if notice and notice.accept:
            notice.accept()
