"""No one way to fill suits every hole. Several are tried, and the least noticeable is kept."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Manner:
    is_crisp: bool = True
    """Whether the smooth guess keeps two surfaces apart, or lets them mingle."""
    seam_cost: float = 1
    """The higher, the larger the pieces."""
    guidance: float = 4
    """How firmly, and in how much detail, the synthesis is held to the smooth guess."""
    source_cost: float = 1
    """Of what is far away, striking or used already."""
    coarser_by: int = 0
    """How many more levels down the first pieces are cut."""
    shifts: int = 0
    """How many offsets that suit the whole rim are tried as well."""


CAREFUL = Manner()
"""Small pieces, near to the smooth guess. It suits water, skies and skin."""
MANNERS = (
    CAREFUL,
    Manner(seam_cost=3),
    Manner(is_crisp=False, seam_cost=2, guidance=1.5),
    Manner(seam_cost=7, source_cost=0.65, coarser_by=1, shifts=20),
)
