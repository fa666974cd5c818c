"""Everything in the phase plane at one set of parameter values."""
