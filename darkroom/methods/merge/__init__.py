"""Merge an exposure bracket into one picture of the scene's light."""
