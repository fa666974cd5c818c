"""Serve the app: with gunicorn where it runs, and otherwise with waitress."""

import os
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from typing import Any

from flask import Flask

from components.routes.replies import MAX_REQUEST_BYTES
from components.serving.settings import THREADS, gunicorn_settings, report
from components.serving.site import ready_app
from dynamics.kernel import cache_directory

_RESTARTED = "SEPARATRIX_RESTARTED"


def serve(host: str, port: int, workers: int, prefix: str, *, browse: bool) -> int:
    try:
        listener = _bound_socket(host, port)  # before a first compile, so that a taken port is reported at once
    except (OSError, UnicodeError) as error:
        report(f"separatrix: cannot listen on {host}, port {port}: {error}. Choose another with --host or --port.")
        return 1
    notices: list[str] = []

    def notify(message: str) -> None:
        notices.append(message)
        report(message)

    app = ready_app(prefix, notify)
    if notices:
        _start_afresh()
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    url = f"http://{shown}:{listener.getsockname()[1]}{app.config.url_base_pathname}"

    def announce() -> None:
        report(f"Separatrix is ready at {url} (Ctrl+C stops it)")
        if browse and _has_screen():
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()

    try:
        import gunicorn.app.base  # noqa: F401  # needs fork and fcntl, which Windows lacks
    except ImportError:
        _serve_with_waitress(app.server, listener, announce)
    else:
        _serve_with_gunicorn(app.server, listener, workers, announce)
    return 0


def _bound_socket(host: str, port: int) -> socket.socket:
    family, kind, protocol, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
    listener = socket.socket(family, kind, protocol)
    if os.name == "posix":  # on Windows this option would let two servers share a port
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    listener.bind(address)
    return listener


def _start_afresh() -> None:
    """After a compile, start again from the cache, so that the workers do not inherit the compiler's memory."""
    if os.name == "posix" and _RESTARTED not in os.environ and os.access(cache_directory(), os.W_OK):
        environment = os.environ | {_RESTARTED: "1", "SEPARATRIX_CACHE": str(cache_directory())}
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], environment)


def _has_screen() -> bool:
    """Without one, Python would start a text browser in this terminal."""
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))


def _serve_with_gunicorn(server: Flask, listener: socket.socket, workers: int, announce: Callable[[], None]) -> None:
    from gunicorn.app.base import BaseApplication

    listener.listen(2048)
    settings = gunicorn_settings() | {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "loglevel": "warning",
        # In the first worker, because forking beside a running thread is unsafe.
        "post_worker_init": lambda worker: announce() if worker.age == 1 else None,
    }

    class Application(BaseApplication):
        def load_config(self) -> None:
            for name, value in settings.items():
                if name in self.cfg.settings:  # older releases have no control socket to turn off
                    self.cfg.set(name, value)

        def load(self) -> Any:
            return server

    Application().run()


def _serve_with_waitress(server: Flask, listener: socket.socket, announce: Callable[[], None]) -> None:
    import waitress

    running = waitress.create_server(
        server,
        sockets=[listener],
        threads=THREADS,
        connection_limit=450,  # Windows can watch 512 sockets
        max_request_body_size=4 * MAX_REQUEST_BYTES,
        clear_untrusted_proxy_headers=False,
    )
    announce()
    running.run()
