"""The routes under ui/, which only the page uses. They may change with any release."""

from collections.abc import Callable
from typing import Any

from flask import Response, request

from components.job import Job
from components.page import branches, bt_point, files, gallery, opening, plane, portrait
from components.routes.replies import answering_blueprint, json_reply, request_pairs, wants_fresh
from components.serialize import to_json
from dynamics.model.decoding import decode

ROUTES: dict[str, Callable[[Job], dict[str, Any]]] = {
    "open": opening.open_link,
    "check": opening.check_box,
    "portrait": portrait.portrait_reply,
    "basins": portrait.basins_reply,
    "thumbnail": portrait.thumbnail_reply,
    "plane": plane.plane_reply,
    "regions": plane.regions_reply,
    "snap": plane.snap_reply,
    "tour": bt_point.tour_reply,
    "degenerate-bt": bt_point.degenerate_reply,
    "branches": branches.branches_reply,
    "gallery": gallery.gallery_reply,
    "reading": files.reading_reply,
    "csv": files.csv_reply,
    "ode": files.ode_reply,
    "snippet": files.snippet_reply,
    "qr": files.qr_reply,
}
blueprint = answering_blueprint("ui")


@blueprint.post(f"/<any({','.join(map(repr, ROUTES))}):route>")
def reply(route: str) -> Response:
    return json_reply(to_json(ROUTES[route](Job(request_pairs(), fresh=wants_fresh()))))


@blueprint.post("/decode")
def decode_upload() -> Response:
    return json_reply(to_json({"text": decode(request.get_data())}))
