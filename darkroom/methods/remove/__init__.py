"""Removing a thing: where its hole lies, and what fills it."""
