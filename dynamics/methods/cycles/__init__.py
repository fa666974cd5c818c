"""What periodic orbits of every kind share: their multipliers, and the search for their branches."""
