"""The mathematics of Separatrix, usable from a notebook."""
