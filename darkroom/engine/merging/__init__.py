"""Several frames into one new photo."""
