"""Finding every equilibrium, and deciding its kind."""
