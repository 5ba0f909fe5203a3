"""Private. The edit as immutable data: its settings, JSON form and history."""
