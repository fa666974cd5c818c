"""What a browser touches: the link, the routes, the panels and the figures."""
