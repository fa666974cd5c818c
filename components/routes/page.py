"""The two routes under ui/, for what a callback cannot do. They may change with any release."""

from flask import Response, request

from components.cache import ResultCache
from components.dashboard.panel import PANELS, Panel
from components.job import CUT_SHORT_LIFETIME, Job
from components.page.gallery import thumbnail_sheet
from components.replies import answering_blueprint, json_reply, request_pairs, wants_fresh
from components.serialize import to_json
from dynamics import InputError

_THUMBNAIL_LIFETIME = 3600  # seconds
_FRAMES = ResultCache(max_bytes=12_000_000, max_entries=400)  # a drag goes to and fro over the same values
blueprint = answering_blueprint("ui")


@blueprint.post("/live", endpoint="live")
@blueprint.post("/live-diagram", endpoint="live_diagram")
def live() -> Response:
    """During a drag: the answers of several panels, each to the question under its name. A diagram waits its turn."""
    shared, members = Job("", fresh=wants_fresh()), []
    for name, question in request.form.items():
        panel = PANELS.get(name)
        if panel is None or panel.live is None or panel.is_slow != request.path.endswith("diagram"):
            raise InputError("There is no such panel to follow a drag.", key=name[:40])
        members.append(_members(panel, question, shared))
    return json_reply(b"{" + b",".join(members) + b"}")


def _members(panel: Panel, question: str, shared: Job) -> bytes:
    """Of a JSON object, with no braces round them."""

    def answer() -> bytes:
        return to_json(panel.answer_live(shared.about(question)))[1:-1]

    return answer() if wants_fresh() else _FRAMES.get((panel.name, question), answer, lambda: CUT_SHORT_LIFETIME)


@blueprint.get("/thumbnail")
def thumbnail() -> Response:
    """A route, so that the browser fetches only those of the gallery that are scrolled to."""
    from dynamics.figures import paper  # matplotlib loads when it is first needed

    reply = Response(paper.thumbnail(thumbnail_sheet(Job(request_pairs()))), mimetype="image/svg+xml")
    reply.cache_control.max_age = _THUMBNAIL_LIFETIME
    return reply
