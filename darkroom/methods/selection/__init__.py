"""Evaluates selections: which parts of a photo an edit's regions weigh on, and how much."""
