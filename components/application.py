"""Builds the Dash app."""

import hashlib
import mimetypes
from pathlib import Path

from dash import Dash

from components.dashboard.callbacks import connect
from components.dashboard.rules import with_rules
from components.panels.layout import layout
from components.replies import MAX_REQUEST_BYTES
from components.routes import page, public

SLOW_CALLBACKS = "SEPARATRIX_SLOW_CALLBACKS"  # the setting of the server that holds Dash's names for them
ONE_YEAR = 365 * 24 * 3600
PROGRESS_LINE = '<p id="starting" role="status">'
INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%css%}LINKS</head>
<body>
<noscript>Separatrix needs JavaScript. The same numbers are at api/portrait, api/branches and api/diagram.</noscript>
PROGRESS</p>
{%app_entry%}{%config%}{%scripts%}{%renderer%}
</body>
</html>"""


def assets_folder() -> Path:
    """A wheel ships the assets inside this package; a checkout keeps them beside it."""
    package = Path(__file__).parent
    return package / "assets" if (package / "assets").is_dir() else package.parent / "assets"


def create_app(prefix: str = "/") -> Dash:
    """Every URL, the routes' included, starts with `prefix`."""
    prefix = f"/{prefix.strip('/')}/".replace("//", "/")
    folder = assets_folder()
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    # Modules import each other by relative URL, so the version goes in the path, and browsers keep them for good.
    assets = "assets/" + hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:12]
    modules = [f"{prefix}{assets}/{path.relative_to(folder).as_posix()}" for path in files if path.suffix == ".js"]
    links = [f'<link rel="icon" href="{prefix}{assets}/icon.svg">']
    links += [f'<link rel="modulepreload" href="{module}">' for module in modules]
    mimetypes.add_type("text/javascript", ".js")  # Windows may say text/plain, which browsers refuse for modules
    app = Dash(
        __name__,
        title="Separatrix",
        description="Phase portraits and bifurcation diagrams of low-dimensional dynamical systems",
        update_title=None,
        url_base_pathname=prefix,
        assets_folder=str(folder),
        assets_url_path=assets,
        assets_path_ignore=["scripts"],
        external_scripts=[{"src": f"{prefix}{assets}/scripts/main.js", "type": "module"}],
        index_string=INDEX.replace("LINKS", "".join(links)).replace("PROGRESS", PROGRESS_LINE),
        shared_storage=None,
        suppress_callback_exceptions=True,  # panels bring controls of their own
    )
    app.layout = with_rules(app, layout())
    app.server.config[SLOW_CALLBACKS] = connect(app)
    app.server.config.update(
        MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES, MAX_FORM_MEMORY_SIZE=MAX_REQUEST_BYTES, SEND_FILE_MAX_AGE_DEFAULT=ONE_YEAR
    )
    app.server.register_blueprint(public.blueprint, url_prefix=f"{prefix}api")
    app.server.register_blueprint(page.blueprint, url_prefix=f"{prefix}ui")
    return app
