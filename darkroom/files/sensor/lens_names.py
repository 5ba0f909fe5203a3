"""Whether the name that a camera gives its lens is that of a lens in the database."""

import re
from dataclasses import dataclass

_NUMBER = r"\d+(?:\.\d+)?"
_FOCAL_LENGTHS = re.compile(rf"({_NUMBER})(?:\s*-\s*({_NUMBER}))?\s*(?:mm|(?=/\s*f?\d))")
_APERTURES = re.compile(rf"^\s*/?f?/?\s*({_NUMBER})(?:-{_NUMBER})?|(?:f/?|1:)\s*({_NUMBER})[-\d.]*")
_SAYS_NOTHING = re.compile(
    r"art|contemporary|sports?|[acs]|0\d\d|asph|aspherical|mega|power|o\.?i\.?s|ed|if|zoom|lens"
)
"""Makers and the database each leave these out at will."""
_TELLING = frozenset(
    ("ii", "iii", "iv", "is", "os", "vr", "vc", "stm", "dn", "ex", "gm", "za", "pz", "ez", "rf")
)
"""Two lenses may differ in one of these alone, so a name that lacks it is another lens's."""


@dataclass(frozen=True)
class LensName:
    focal_lengths: tuple[float, float]
    aperture: float | None
    """The widest."""
    words: frozenset[str]

    @classmethod
    def of(cls, name: str) -> "LensName | None":
        """None if it has no focal length."""
        name = name.lower().replace("ef-s", "efs").replace("ef-m", "efm").replace("mkii", "ii")
        if (focal := _FOCAL_LENGTHS.search(name)) is None:
            return None
        before, after = name[: focal.start()], name[focal.end() :]
        aperture = _APERTURES.search(after)
        after = after.replace(aperture[0], " ", 1) if aperture else after
        words = re.findall(r"o\.i\.s|[a-z\d]+", f"{before} {after}")
        return cls(
            (float(focal[1]), float(focal[2] or focal[1])),
            float(aperture[1] or aperture[2]) if aperture else None,
            frozenset(word for word in words if not _SAYS_NOTHING.fullmatch(word)),
        )

    def distance_to(self, listed: "LensName", maker: str) -> int | None:
        """How many words the listed name has beyond this one's. None if it is another lens's."""
        apertures = self.aperture, listed.aperture
        if self.focal_lengths != listed.focal_lengths:
            return None
        if apertures[0] and apertures[1] and abs(apertures[0] - apertures[1]) > 0.11:
            return None
        if not self.words:
            # Every maker has a 35 mm lens, and the database has few of them.
            return 0 if self.focal_lengths[0] < self.focal_lengths[1] else None
        makers = set(maker.lower().split())
        more = listed.words - self.words - makers
        return len(more) if self.words <= listed.words | makers and not more & _TELLING else None
