"""Model photos, presets and Match: where an edit's looks come from."""
