"""Blur and sharpening within regions."""
