"""What only an earlier process needs. Saved edits rely on it, so its results never change."""
