"""HTTP routes: the public ones under api/, and those under ui/ that only the page uses."""
