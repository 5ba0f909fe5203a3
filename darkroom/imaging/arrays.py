"""Names for the shapes that arrays take. All are C-contiguous."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Plane: TypeAlias = Array
"""float32, (height, width)."""
Planes: TypeAlias = Array
"""float32, (channels, height, width). A colour image is linear Rec.2020 unless named otherwise."""
Pixels: TypeAlias = Array
"""(height, width, channels), as files and screens hold them."""
