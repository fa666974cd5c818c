"""The link, its QR code, and the code for an iframe."""

import html as escaping
import ipaddress
from urllib.parse import urlencode, urlsplit

import segno
from dash import dcc, html
from dash.development.base_component import Component

from components.dashboard.controls import button, checkbox, toggles
from components.dashboard.panel import Filling, host, panel
from components.dashboard.sections import dialog, head
from components.job import Job
from components.page.keys import SECTIONS, sections_of
from components.query import Changes, pairs_of, with_changes

_USUAL_SECTIONS = ("portrait", "summary")
_USUAL_SLIDERS = 2  # the first so many
_LONGEST_QUERY = 2000  # as in assets/scripts/address.js
_TOO_LONG = "This link is too long for a QR code, whose limit is 2,953 bytes. Copy it instead."
_LOOPBACK = (
    "No phone can open this code, since its address means “this computer”. Start the server with "
    "“separatrix --host 0.0.0.0”, open the page by this computer’s address on your network, and share it from there."
)


def layout() -> Component:
    preview = html.A("Preview", id="embed-preview", href=".", target="_blank")
    texts = [*copyable("link-text", "Link", 3), *copyable("embed-code", "Embed in course notes", 3, preview)]
    columns = html.Div(id="qr"), html.Div([*texts, html.Div(id="embed-choices")])
    return dialog("share", "Share this view", host("share", *columns, className="columns"))


def way_to_full_page() -> Component:
    """Shown only where the page is embedded."""
    return host("way-out", html.A("Open in Separatrix", id="full-page", href=".", target="_blank"))


def copyable(id: str, label: str, rows: int, *more: Component) -> list[Component]:
    copy = button("Copy", data_copy=id, aria_label=f"Copy: {label}")
    box = html.Label([html.Span(label, className="for-readers"), dcc.Textarea(id=id, rows=rows, readOnly=True)])
    return [head(html.H3(label), *more, copy), box]


@panel("way-out", "full-page.href", keys=("address",))
def fill_way_out(job: Job) -> Filling:
    return {"full-page.href": _address_with(job, {"embed": None, "sliders": None})}


@panel(
    "share",
    *("qr.children", "link-text.value", "embed-code.value", "embed-preview.href", "embed-choices.children"),
    keys=("address", "ui.sections", "ui.sliders"),
)
def fill(job: Job) -> Filling:
    """The two "ui." keys list the boxes that differ from the usual choice."""
    model = job.model
    names = {name: SECTIONS[name] for name in sections_of(model) if name != "sliders"}
    sections = [name for name in names if (name in _USUAL_SECTIONS) != (name in job.words("ui.sections"))]
    sliders = [
        name for name in model.names if (name in model.names[:_USUAL_SLIDERS]) != (name in job.words("ui.sliders"))
    ]
    embed = ",".join([*sections, "sliders"] if sliders else sections) or "portrait"
    source = _address_with(job, {"embed": embed, "sliders": ",".join(sliders)})
    title = escaping.escape(model.title or "Separatrix")
    look = 'width="100%" height="560" style="border: 0" loading="lazy"'
    symbols = {parameter.name: parameter.symbol for parameter in model.parameters}
    choices = [_choices("Panels", "ui.sections", names, sections)]
    if symbols:
        choices.append(_choices("Sliders", "ui.sliders", symbols, sliders))
    return {
        "qr.children": _qr_code(job.text("address")),
        "link-text.value": job.text("address"),
        "embed-code.value": f'<iframe src="{escaping.escape(source)}" title="{title}" {look}></iframe>',
        "embed-preview.href": source,
        "embed-choices.children": choices,
    }


def _choices(title: str, key: str, labels: dict[str, str], ticked: list[str]) -> Component:
    boxes = [checkbox(label, name in ticked, **toggles(key, name)) for name, label in labels.items()]
    return html.Fieldset([html.Legend(title), *boxes])


def _qr_code(address: str) -> list[Component]:
    try:
        code = segno.make_qr(address, error="l")
    except segno.DataOverflowError:
        return [html.P(_TOO_LONG, className="problem")]
    picture = html.Img(src=code.svg_data_uri(omitsize=True, light="#fff", border=3), alt="QR code of the link")
    return [html.P(_LOOPBACK, className="warning"), picture] if is_loopback(address) else [picture]


def is_loopback(address: str) -> bool:
    name = urlsplit(address).hostname or ""
    try:
        number = ipaddress.ip_address(name)
    except ValueError:
        return name.rstrip(".").rpartition(".")[2] == "localhost"
    return number.is_loopback or number.is_unspecified


def _address_with(job: Job, changes: Changes) -> str:
    address = job.text("address")
    keys = urlencode(with_changes(pairs_of(address), changes), safe=",/")
    page = urlsplit(address)._replace(query="", fragment="").geturl()
    return f"{page}{'#' if len(keys) > _LONGEST_QUERY else '?'}{keys}"
