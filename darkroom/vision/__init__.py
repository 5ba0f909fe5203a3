"""Private. The vision model, DINOv2-small: its weights, and what it says of a picture."""
