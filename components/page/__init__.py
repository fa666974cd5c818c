"""What the panels show, worked out from a Job with no Dash in it."""
