"""The one continuation engine, the one curve follower, and what is done with their curves."""
