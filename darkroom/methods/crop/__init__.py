"""Crop, straighten, rotate and flip."""
