"""A colourist's controls, and imported LUTs. Each is applied as one table."""
