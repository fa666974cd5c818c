"""The app, ready to be served."""

import gc
import sys

from dash import Dash

from components.application import create_app
from components.serving.admission import limit_load
from components.serving.compression import compress
from components.serving.headers import add_security_headers
from components.serving.readiness import Readiness

# A request gives up the GIL at every kernel call. Beside a busy thread it would wait the default 5 ms each time.
SWITCH_SECONDS = 0.0002


def protected_app(prefix: str = "/", readiness: Readiness | None = None) -> Dash:
    app, readiness = create_app(prefix), readiness or Readiness(None)
    limit_load(app.server)
    add_security_headers(app)
    app.server.after_request(compress)
    readiness.guard(app.server)  # last, so that it has a reply before that is compressed
    for path in {"/healthz", f"{app.config.url_base_pathname}healthz"}:
        app.server.add_url_rule(path, f"health at {path}", readiness.health)
    return app


def ready_app(prefix: str, readiness: Readiness | None = None) -> Dash:
    """Sets everything up before the first request, and before a server forks, so that workers share it."""
    app = protected_app(prefix, readiness)
    # Dash finishes its set-up in the first request, and not safely against a second one.
    app.server.test_client().get(app.config.url_base_pathname)
    sys.setswitchinterval(SWITCH_SECONDS)
    gc.freeze()  # the collector then neither scans the libraries nor unshares their pages
    return app
