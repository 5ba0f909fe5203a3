"""What the window's tools, plots and thumbnails ask about a photo."""
