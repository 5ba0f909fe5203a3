"""Tone mapping by the Zone System (Lischinski et al. 2006, section 4)."""
