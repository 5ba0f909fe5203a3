"""Rectangles of pixels at some scale."""

from dataclasses import dataclass, replace

Size = tuple[int, int]
"""Width and height."""


def fitted(size: Size, side: int) -> Size:
    """The size shrunk so that its longer side is `side`. Never enlarged."""
    scale = min(1, side / max(size))
    return max(1, round(size[0] * scale)), max(1, round(size[1] * scale))


@dataclass(frozen=True)
class View:
    """A rectangle of the photo as it is when resized to `frame`."""

    frame: Size
    x: int
    y: int
    width: int
    height: int

    @classmethod
    def whole(cls, frame: Size) -> "View":
        return cls(frame, 0, 0, *frame)

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.y, self.y + self.height), slice(self.x, self.x + self.width)

    @property
    def box(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom, as fractions of the frame."""
        width, height = self.frame
        right, bottom = self.x + self.width, self.y + self.height
        return self.x / width, self.y / height, right / width, bottom / height

    def within(self, outer: "View") -> tuple[slice, slice]:
        return replace(self, x=self.x - outer.x, y=self.y - outer.y).slices

    def grown(self, margin: int) -> "View":
        """With a margin all round, as far as the frame allows."""
        x, y = max(self.x - margin, 0), max(self.y - margin, 0)
        right = min(self.x + self.width + margin, self.frame[0])
        bottom = min(self.y + self.height + margin, self.frame[1])
        return View(self.frame, x, y, right - x, bottom - y)

    def split(self, width: int, height: int) -> list["View"]:
        right, bottom = self.x + self.width, self.y + self.height
        return [
            View(self.frame, x, y, min(width, right - x), min(height, bottom - y))
            for y in range(self.y, bottom, height)
            for x in range(self.x, right, width)
        ]
