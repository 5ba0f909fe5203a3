"""Private. The methods, one folder each. Arrays and settings in, arrays out."""
