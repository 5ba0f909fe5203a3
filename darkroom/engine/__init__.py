"""Private, but for what `darkroom` itself exports. Runs the stages over a photo."""
