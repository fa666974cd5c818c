"""One folder for each kind of system. `kind.py` says what a kind supplies."""
