"""The column of controls beside the photo."""
