"""The one continuation engine, and what is done with the curves that it follows."""
