"""What the window shows and edits, apart from any widget."""
