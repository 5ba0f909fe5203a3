"""From a photo and an edit to pixels."""
