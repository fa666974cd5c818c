"""What the page asks the server for: one function a route, from a Job to plain data."""
