"""The tone curve that makes a RAW file look like a finished photo."""
