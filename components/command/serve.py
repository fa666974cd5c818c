"""Serve the app: with gunicorn where forking is safe, and otherwise with waitress."""

import os
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from typing import Any

from components.serving.settings import THREADS, gunicorn_settings, report

_BACKLOG = 2048

# Each process that serves calls this before its first request, and says whether it is the first such process.
Starter = Callable[[bool], None]


def serve(host: str, port: int, workers: int, prefix: str, *, browse: bool) -> int:
    try:
        listener = _listener(host, port)
    except (OSError, UnicodeError) as error:
        report(f"separatrix: cannot listen on {host}, port {port}: {error}. Choose another with --host or --port.")
        return 1
    # These imports wait, so that a taken port is reported at once, and any compiling starts before Dash has loaded.
    from dynamics.entry.warm_up import WarmUp

    kernels = WarmUp()
    from components.serving.readiness import Readiness
    from components.serving.site import ready_app

    readiness = Readiness(kernels)
    app = ready_app(prefix, readiness)
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    url = f"http://{shown}:{listener.getsockname()[1]}{app.config.url_base_pathname}"

    def start(is_first: bool) -> None:
        if not is_first:
            return readiness.watch()
        if not readiness.is_ready():
            report(f"The page is open at {url} and fills in as they come, the portrait first.")
        if browse and _has_screen():
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        return readiness.watch(lambda: report(f"Separatrix is ready at {url} (Ctrl+C stops it)"))

    if _can_fork():
        _serve_with_gunicorn(app.server, listener, workers, start)
    else:
        _serve_with_waitress(app.server, listener, start)
    return 0


def _listener(host: str, port: int) -> socket.socket:
    family, kind, protocol, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
    listener = socket.socket(family, kind, protocol)
    if os.name == "posix":  # on Windows this option would let two servers share a port
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    listener.bind(address)
    listener.listen(_BACKLOG)  # until then, a second server could bind it too
    return listener


def _can_fork() -> bool:
    """Windows cannot. On macOS the system's libraries, numpy's linear algebra among them, can crash after a fork."""
    try:
        import gunicorn.app.base  # noqa: F401
    except ImportError:
        return False
    return sys.platform != "darwin"


def _has_screen() -> bool:
    """Without one, Python would start a text browser in this terminal."""
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))


def _serve_with_gunicorn(server: Any, listener: socket.socket, workers: int, start: Starter) -> None:
    from gunicorn.app.base import BaseApplication

    settings = gunicorn_settings() | {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "loglevel": "warning",
        # In the workers, because forking beside a running thread is unsafe.
        "post_worker_init": lambda worker: start(worker.age == 1),
    }

    class Application(BaseApplication):
        def load_config(self) -> None:
            for name, value in settings.items():
                if name in self.cfg.settings:  # older releases have no control socket to turn off
                    self.cfg.set(name, value)

        def load(self) -> Any:
            return server

    Application().run()


def _serve_with_waitress(server: Any, listener: socket.socket, start: Starter) -> None:
    import waitress

    from components.replies import MAX_REQUEST_BYTES

    running = waitress.create_server(
        server,
        sockets=[listener],
        threads=THREADS,
        connection_limit=450,  # Windows can watch 512 sockets
        max_request_body_size=4 * MAX_REQUEST_BYTES,
        clear_untrusted_proxy_headers=False,
    )
    start(True)
    running.run()
