"""Private. What the methods share: colour, resampling, filters and solvers."""
