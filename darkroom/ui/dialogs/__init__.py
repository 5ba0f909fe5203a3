"""Questions for the user. None of them blocks the interface thread."""
