"""The parts of the page that change with the results, as HTML in which all text is escaped."""

import json
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from components import wording
from components.page.formulas import mathml

_TEMPLATES = Environment(
    loader=PackageLoader("components"),
    autoescape=True,
    auto_reload=False,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=StrictUndefined,
)
_TEMPLATES.globals["wording"] = wording
_TEMPLATES.filters.update(
    number=wording.number, json=json.dumps, mathml=mathml, last_clause=lambda text: text.partition("; ")[2]
)


def render(template: str, **context: Any) -> dict[str, str]:
    """Each block of a template fills the element whose id is the block's name, with hyphens."""
    loaded = _TEMPLATES.get_template(template)
    shared = loaded.new_context(context)
    return {name.replace("_", "-"): "".join(block(shared)) for name, block in loaded.blocks.items()}


class Offer(NamedTuple):
    """A button that changes the link."""

    label: str
    keys_to_set: dict[str, str]


def notes(warnings: tuple[str, ...], remark: str = "", offer: Offer | None = None) -> str:
    return render("notes.html", warnings=warnings, remark=remark, offer=offer)["notes"]
