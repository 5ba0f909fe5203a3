"""Detail and colour enhancement for stylisation (Azami and Mould 2017)."""
