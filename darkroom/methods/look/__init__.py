"""Two-scale tone management for photographic look (Bae, Paris and Durand 2006)."""
