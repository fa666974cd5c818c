"""Scripts in Python, MATLAB, Julia, R and Mathematica, rewritten as typed equations. None of a script is ever run."""
