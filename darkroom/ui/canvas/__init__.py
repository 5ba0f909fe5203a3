"""The photo on screen, and the model beside it."""
