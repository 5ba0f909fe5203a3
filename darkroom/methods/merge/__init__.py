"""Merge frames of one view: an exposure bracket, or a focus stack."""
