"""Security headers. Any site may put the page in a frame: it has no login and keeps nothing."""

from dash import Dash
from flask import Response


def add_security_headers(app: Dash) -> None:
    policy = {
        "default-src": "'self'",
        "script-src": " ".join(["'self'", *app.csp_hashes()]),
        "style-src": "'self' 'unsafe-inline'",  # plotly.js and MathJax write style attributes
        "img-src": "'self' data: blob:",
        "font-src": "'self' data:",
        "object-src": "'none'",
        "base-uri": "'none'",
        "form-action": "'self'",
    }
    headers = {
        "Content-Security-Policy": "; ".join(f"{name} {sources}" for name, sources in policy.items()),
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "no-referrer",  # an address may hold unpublished equations
        "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
    }

    @app.server.after_request
    def add(reply: Response) -> Response:
        reply.headers.update(headers)
        if reply.mimetype == "text/html":
            reply.cache_control.no_cache = True  # it names the current version of every other file
        return reply
