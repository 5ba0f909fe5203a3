"""What a RAW file holds besides its picture, and what LibRaw leaves to its caller."""
