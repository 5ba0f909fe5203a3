"""The sliders of the whole photo and of its regions."""
