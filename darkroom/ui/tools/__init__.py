"""What a drag on the photo does."""
