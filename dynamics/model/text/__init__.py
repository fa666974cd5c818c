"""From typed text to a Model: tidy, split into statements, resolve names, parse, lower to expressions."""
