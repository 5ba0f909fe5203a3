"""Sets the grade's controls so that a photo takes a model's treatment, and not its subject."""
