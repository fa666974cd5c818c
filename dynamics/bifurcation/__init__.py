"""How the portrait changes with one or two parameters."""
