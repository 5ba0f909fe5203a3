"""What a file's numbers mean as colour."""
