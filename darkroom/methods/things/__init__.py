"""Which thing a stroke or a button means, by the vision model (DINOv2, Oquab et al. 2024)."""
