"""The integrator that the code in portrait/, bifurcation/ and delay/ still uses."""
