"""Stitch overlapping photos into one."""
