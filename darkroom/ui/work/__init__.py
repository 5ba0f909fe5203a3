"""Everything that is too slow for the interface thread."""
