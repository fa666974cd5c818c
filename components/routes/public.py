"""/api/portrait, /api/branches, /api/diagram and /api/formulas: the public contract, described in docs/api.md."""

from flask import Response

from components.api import ROUTES, answer
from components.replies import answering_blueprint, json_reply, request_pairs, wants_fresh

blueprint = answering_blueprint("api")


@blueprint.route(f"/<any({','.join(ROUTES)}):route>", methods=["GET", "POST"])
def numbers(route: str) -> Response:
    return json_reply(answer(route, request_pairs(), fresh=wants_fresh()))
