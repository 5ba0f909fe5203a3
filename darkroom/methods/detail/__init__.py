"""Clarity, texture and sharpening, for the photo and its regions."""
