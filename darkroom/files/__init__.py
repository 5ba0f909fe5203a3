"""Private. Reading and writing files: photos, profiles, metadata and edits."""
