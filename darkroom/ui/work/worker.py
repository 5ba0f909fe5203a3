"""A queue of tasks that run one at a time, off the interface thread."""

import logging
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Container, Hashable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from darkroom.errors import Cancelled, DarkroomError

Progress = Callable[[float], None]
Result = TypeVar("Result")

LINGER = 3.0
"""Seconds that an idle thread waits for more work. Starting one holds up the interface thread."""
NICENESS, LOW_PRIORITY_NICENESS = 5, 12

log = logging.getLogger(__name__)


@dataclass(eq=False)
class Task:
    work: Callable[[Progress], Any]
    done: Callable[[Any], object] | None
    failed: Callable[[str], object]
    key: Hashable
    label: str
    started: float = 0
    fraction: float = 0
    cancelled: bool = False

    def progress(self, fraction: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.fraction = fraction


class Worker(QObject):
    """Its thread gives way to the interface thread, on which its results arrive."""

    failed = Signal(str)
    busy_changed = Signal()
    _posted = Signal()

    def __init__(
        self, name: str, parent: QObject | None = None, *, is_low_priority: bool = False
    ) -> None:
        super().__init__(parent)
        self.running: Task | None = None
        self._name, self._is_low_priority = name, is_low_priority
        self._lock = threading.Condition()
        self._queue: list[Task] = []
        self._undelivered: list[Task] = []
        self._mail: deque[Callable[[], object]] = deque()
        self._thread: threading.Thread | None = None
        self._draining = False
        self._held = False
        self._stopped = False
        self._posted.connect(self._read_mail, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return bool(self._undelivered)

    @property
    def waiting(self) -> int:
        return len(self._queue)

    def submit(
        self,
        work: Callable[[Progress], Result],
        done: Callable[[Result], object] | None = None,
        *,
        failed: Callable[[str], object] | None = None,
        key: Hashable = None,
        label: str = "",
        urgent: bool = False,
    ) -> None:
        """Queues `work`, in place of any waiting task with the same `key`.

        An `urgent` task goes first. A task with a `label` shows in the status bar.
        """
        if self._stopped:
            return
        task = Task(work, done, failed or self.failed.emit, key, label)
        with self._lock:
            if key is not None:
                self._unqueue(key)
            self._queue.insert(0 if urgent else len(self._queue), task)
            self._undelivered.append(task)
        self._start()
        self.busy_changed.emit()

    def hold(self) -> None:
        """Tasks submitted from now on wait for `release`."""
        self._held = True

    def release(self) -> None:
        self._held = False
        self._start()

    def cancel(self, key: Hashable = None) -> None:
        """Cancels the tasks with this key, or all of them. Their results never arrive."""
        with self._lock:
            self._unqueue(key)
        for task in self._undelivered:
            task.cancelled |= key is None or task.key == key
        self.busy_changed.emit()

    def withdraw(self, keys: Container[Any]) -> set[Any]:
        """Takes the waiting tasks with these keys out of the queue, and gives their keys."""
        with self._lock:
            found = {task.key for task in self._queue if task.key in keys}
            for key in found:
                self._unqueue(key)
        return found

    def post(self, call: Callable[[], object]) -> None:
        """Has `call` made on the interface thread. A task can hand over early results this way."""
        self._mail.append(call)
        self._posted.emit()

    def finish(self, timeout: float | None = None) -> None:
        """Blocks until the queue is empty, and delivers its results."""
        self.wait(timeout)
        while self._mail:
            self._read_mail()

    def wait(self, timeout: float | None) -> None:
        """Blocks until the queue is empty. Another worker may call this."""
        with self._lock:
            self._lock.wait_for(lambda: not self._draining, timeout)
            ending = self._thread if self._stopped and not self._draining else None
        if ending:
            ending.join()

    def stop(self) -> None:
        """Cancels everything, and takes no more."""
        with self._lock:
            self._stopped = True
            self._lock.notify_all()
        self.cancel()

    def _start(self) -> None:
        with self._lock:
            if self._queue and not (self._draining or self._held):
                self._draining = True
                self._lock.notify_all()
                if self._thread is None:
                    name = f"darkroom-{self._name}"
                    self._thread = threading.Thread(target=self._drain, name=name)
                    self._thread.start()

    def _unqueue(self, key: Hashable) -> None:
        for task in [task for task in self._queue if key is None or task.key == key]:
            self._queue.remove(task)
            self._undelivered.remove(task)

    def _drain(self) -> None:
        if sys.platform == "linux":  # Only there is a priority a thread's own.
            with suppress(OSError):
                os.nice(LOW_PRIORITY_NICENESS if self._is_low_priority else NICENESS)
        while task := self._take_next():
            self.post(partial(self._deliver, task, *_attempt(task)))
            del task  # It may hold a whole photo.

    def _take_next(self) -> Task | None:
        with self._lock:
            self.running = None
            while not self._queue:
                self._draining = False
                self._lock.notify_all()
                self._lock.wait_for(lambda: self._draining or self._stopped, LINGER)
                if not self._draining:
                    self._thread = None
                    return None
            self.running = self._queue.pop(0)
            self.running.started = time.monotonic()
            return self.running

    def _read_mail(self) -> None:
        for _ in range(len(self._mail)):  # What comes meanwhile waits for the window's own events.
            if self._mail:
                self._mail.popleft()()

    def _deliver(self, task: Task, result: Any, problem: str | None) -> None:
        self._undelivered.remove(task)
        if not task.cancelled:
            if problem is not None:
                task.failed(problem)
            elif task.done:
                task.done(result)
        self.busy_changed.emit()


def _attempt(task: Task) -> tuple[Any, str | None]:
    """The task's result, or else what to tell the user."""
    try:
        return task.work(task.progress), None
    except DarkroomError as error:
        return None, str(error)
    except MemoryError:
        return None, "There is not enough memory for that."
    except Exception as error:
        log.exception("A task failed")
        return None, f"Something went wrong, and your edit is safe. {type(error).__name__}: {error}"
