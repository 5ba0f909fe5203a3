"""The errors that every layer raises."""


class DarkroomError(Exception):
    """Bad input. The message is a line or two that names the file or key, and the cause."""


class Cancelled(DarkroomError):
    """The caller asked for the work to stop."""

    def __init__(self) -> None:
        super().__init__("cancelled")
