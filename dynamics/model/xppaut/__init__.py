"""XPPAUT's .ode files, read and written."""
