"""While the kernels are compiled, the page is served, and a request that needs a missing one is told to come back."""

import threading
from collections.abc import Callable
from functools import wraps
from typing import Any

from flask import Flask, Response

from components.application import PROGRESS_LINE
from components.replies import json_reply
from components.serialize import to_json
from dynamics.compiling.loading import NotCompiled
from dynamics.entry.warm_up import WarmUp

_LOADING_SECONDS = 8  # that a health check waits for this worker, since another may have said yes already


class Readiness:
    def __init__(self, kernels: WarmUp | None) -> None:
        """With None, each kernel is loaded or compiled when it is first called."""
        self._kernels = kernels

    def guard(self, server: Flask) -> None:
        dispatch = server.dispatch_request

        @wraps(dispatch)
        def dispatch_if_compiled(*arguments: Any) -> Any:
            try:
                return dispatch(*arguments)
            except NotCompiled:
                return self._not_yet()

        server.dispatch_request = dispatch_if_compiled  # type: ignore[method-assign]
        server.after_request(self._with_progress)

    def watch(self, when_ready: Callable[[], None] = lambda: None) -> None:
        """Each process that serves loads the kernels for itself, in a thread that it starts after any fork."""

        def finish() -> None:
            if self._kernels:
                self._kernels.finish()
            when_ready()

        threading.Thread(target=finish, daemon=True).start()

    def is_ready(self) -> bool:
        return self._kernels is None or self._kernels.is_loaded.is_set()

    def health(self) -> Response:
        if self._kernels and self._kernels.is_compiled.is_set():
            self._kernels.is_loaded.wait(_LOADING_SECONDS)
        reply = Response("ok\n", mimetype="text/plain") if self.is_ready() else self._not_yet()
        reply.cache_control.no_store = True
        return reply

    def _progress(self) -> str:
        assert self._kernels
        done, total = self._kernels.progress()
        return f"Compiling, which happens once and takes about a minute: part {min(done + 1, total)} of {total}."

    def _with_progress(self, reply: Response) -> Response:
        """The page has it from its first byte, long before its scripts run."""
        if reply.mimetype == "text/html" and not reply.direct_passthrough and not self.is_ready():
            reply.set_data(reply.get_data(as_text=True).replace(PROGRESS_LINE, PROGRESS_LINE + self._progress(), 1))
        return reply

    def _not_yet(self) -> Response:
        reply = json_reply(to_json({"error": self._progress(), "compiling": True}), 503)
        reply.headers["Retry-After"] = "1"
        return reply
