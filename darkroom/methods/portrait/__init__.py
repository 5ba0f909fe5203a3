"""Retouching faces, by five sliders."""
