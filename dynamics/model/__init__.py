"""From text to expressions to a Model, and the catalogue."""
