"""The errors that every layer raises."""


class DarkroomError(Exception):
    """Bad input. The message is a line or two that names the file or key, and the cause."""


class Cancelled(DarkroomError):
    """The caller asked for the work to stop."""

    def __init__(self) -> None:
        super().__init__("cancelled")


class NoWeights(DarkroomError):
    """Something needs a network, and it is not here."""

    def __init__(self, path: object, title: str, *, is_there: bool) -> None:
        fault = "are damaged" if is_there else "are missing"
        super().__init__(f"{path}: the {title}'s weights {fault}; run `darkroom setup`")
