"""Progressive colour transfer (Pouli and Reinhard 2011)."""
