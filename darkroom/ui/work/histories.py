"""Keeps each photo's history over a restart."""

from functools import partial

from PySide6.QtCore import QObject, QTimer

from darkroom.edit.history import History
from darkroom.files.sidecars.histories import read_history, write_history
from darkroom.ui.state.editor import Document, Editor
from darkroom.ui.work.worker import Worker

WRITE_AFTER_MS = 3000


class Histories(QObject):
    def __init__(self, editor: Editor, worker: Worker, parent: QObject) -> None:
        super().__init__(parent)
        self._editor, self._worker = editor, worker
        self._changed: set[Document] = set()
        self._reading: set[Document] = set()
        self._rest = QTimer(self, singleShot=True, interval=WRITE_AFTER_MS)
        self._rest.timeout.connect(self.write)
        editor.edited.connect(self._note)

    def recall(self, document: Document) -> None:
        def done(earlier: History | None) -> None:
            self._reading.discard(document)
            if earlier:
                document.history.put_after(earlier)
                if document is self._editor.document:
                    self._editor.changed.emit()

        if not document.is_recalled:
            document.is_recalled = True
            self._reading.add(document)
            self._worker.submit(partial(lambda path, _: read_history(path), document.path), done)

    def write(self) -> None:
        self._rest.stop()
        for document in self._changed - self._reading:
            history = document.history
            work = partial(write_history, document.path, [*history.steps], history.position)
            self._worker.submit(partial(lambda work, _: work(), work), key=document)
        self._changed &= self._reading

    def _note(self, document: Document) -> None:
        self.recall(document)
        self._changed.add(document)
        self._rest.start()
