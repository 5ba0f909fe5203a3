"""Turn the scan of a film negative into a positive."""
