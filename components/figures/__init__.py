"""Results drawn as plotly figures, in plain dicts."""
