"""Closed forms. Whatever imports sympy or FLINT runs in a process of its own, which `process.py` starts."""
