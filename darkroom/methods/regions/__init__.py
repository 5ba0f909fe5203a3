"""Strokes that spread along edges (Lischinski, Farbman, Uyttendaele and Szeliski 2006)."""
