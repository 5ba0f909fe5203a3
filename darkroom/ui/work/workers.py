"""The window's queues."""

from PySide6.QtCore import QObject

from darkroom.ui.work.worker import Worker


class Workers:
    """One for each kind of work that must not wait for the others."""

    def __init__(self, parent: QObject) -> None:
        self.export = Worker("export", parent)
        self.warm_up = Worker("warm-up", parent)
        self.chores = Worker("chores", parent)
        self.render = Worker("render", parent)
        self.settling = Worker("settling", parent)
        """Exact renders, plots and galleries. Any change to the picture cancels them all."""
        self.vision = Worker("vision", parent)
        self.download = Worker("download", parent)
        self.opening = Worker("opening", parent)
        self.thumbnails = Worker("thumbnails", parent)
        self.reading_ahead = Worker("reading-ahead", parent)
        self.comparing = Worker("comparing", parent)
        self.listing = Worker("listing", parent, is_low_priority=True)
        self.tidying = Worker("tidying", parent, is_low_priority=True)
        self.notes = Worker("notes", parent)
        self.marks = Worker("marks", parent)
        self.histories = Worker("histories", parent)
        self.sidecars = Worker("sidecars", parent)
        self.all: list[Worker] = list(vars(self).values())
        self.making = [
            Worker(f"making-thumbnails-{number}", parent, is_low_priority=True) for number in (1, 2)
        ]
        self.all += self.making
