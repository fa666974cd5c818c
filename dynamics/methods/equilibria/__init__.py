"""Finding every equilibrium, and the series that decide a degenerate one."""
