"""From pixels to finished files, one or a shoot's worth."""
