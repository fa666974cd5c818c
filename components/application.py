"""Builds the Dash app."""

from dash import Dash, html

from components.routes import public
from components.routes.replies import MAX_REQUEST_BYTES


def create_app(prefix: str = "/") -> Dash:
    """Every URL, the routes' included, starts with `prefix`."""
    prefix = f"/{prefix.strip('/')}/".replace("//", "/")
    app = Dash(__name__, title="Separatrix", url_base_pathname=prefix, update_title=None, shared_storage=None)
    app.layout = html.H1("Separatrix")
    app.server.config.update(MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES, MAX_FORM_MEMORY_SIZE=MAX_REQUEST_BYTES)
    app.server.register_blueprint(public.blueprint, url_prefix=f"{prefix}api")
    return app
