"""What all routes and callbacks share: reading the request's keys, and answering 200 or 400."""

from flask import Blueprint, Response, current_app, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from components.serialize import error_fields, to_json
from dynamics import InputError

MAX_REQUEST_BYTES = 1_000_000


def request_pairs() -> list[tuple[str, str]]:
    return [*request.args.items(multi=True), *request.form.items(multi=True)]


def is_computed() -> bool:
    """Whether the request is for a route or a callback, and not for a file."""
    return request.blueprint in ("api", "ui") or is_callback()


def is_callback() -> bool:
    return request.path.endswith("/_dash-update-component")


def wants_fresh() -> bool:
    return "no-cache" in request.headers.get("Cache-Control", "")


def json_reply(body: bytes, status: int = 200) -> Response:
    return Response(body, status, mimetype="application/json")


def message_for(error: Exception) -> str:
    """Anything but the user's own mistake is logged."""
    if isinstance(error, InputError):
        return str(error)
    current_app.logger.error("A computation failed", exc_info=error)
    return f"Separatrix failed on this input ({type(error).__name__}). That is its fault, not yours."


def _refusal(error: Exception) -> Response:
    if isinstance(error, InputError):
        fields = error_fields(error)
    elif isinstance(error, RequestEntityTooLarge):
        fields = {"error": f"The request is larger than the limit of {MAX_REQUEST_BYTES:,} bytes."}
    elif isinstance(error, HTTPException):
        fields = {"error": f"The request could not be read: {error.description}"}
    else:
        # Sending it again would fail again, so this is no 5xx; `fault` tells it from the user's own mistakes.
        fields = {"error": message_for(error), "fault": True}
    return json_reply(to_json(fields), 400)


def answering_blueprint(name: str) -> Blueprint:
    blueprint = Blueprint(name, __name__)
    blueprint.register_error_handler(Exception, _refusal)
    return blueprint
