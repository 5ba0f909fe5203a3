"""Healing: a blemish is replaced with texture from nearby, blended to its surroundings."""
