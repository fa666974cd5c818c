"""The app, ready to be served."""

import gc
import sys
from collections.abc import Callable

from dash import Dash
from flask import Response

from components.application import create_app
from components.serving.admission import limit_load
from components.serving.compression import compress
from components.serving.headers import add_security_headers
from dynamics.entry.warm_up import warm_up

# A request gives up the GIL at every kernel call. Beside a busy thread it would wait the default 5 ms each time.
SWITCH_SECONDS = 0.0002


def protected_app(prefix: str = "/") -> Dash:
    app = create_app(prefix)
    limit_load(app.server)
    add_security_headers(app)
    app.server.after_request(compress)
    for path in {"/healthz", f"{app.config.url_base_pathname}healthz"}:
        app.server.add_url_rule(path, view_func=_healthy)
    return app


def ready_app(prefix: str, report: Callable[[str], None]) -> Dash:
    """Does everything slow before the first request, and before a server forks, so that workers share it."""
    warm_up(report)
    app = protected_app(prefix)
    # Dash finishes its set-up in the first request, and not safely against a second one.
    app.server.test_client().get(app.config.url_base_pathname)
    sys.setswitchinterval(SWITCH_SECONDS)
    gc.freeze()  # the collector then neither scans the libraries nor unshares their pages
    return app


def _healthy() -> Response:
    return Response("ok\n", mimetype="text/plain", headers={"Cache-Control": "no-store"})
