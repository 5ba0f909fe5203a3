"""Where the ends of a full panorama meet."""
