"""How much of each pixel along an outline belongs to the thing."""
