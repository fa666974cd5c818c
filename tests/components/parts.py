"""Reading the components in a callback's reply."""

import json


def components_in(part):
    if isinstance(part, list):
        for child in part:
            yield from components_in(child)
    elif isinstance(part, dict):
        yield part
        yield from components_in(part["props"].get("children"))


def text_of(part):
    if isinstance(part, list):
        return "".join(map(text_of, part))
    return text_of(part["props"].get("children")) if isinstance(part, dict) else str(part or "")


def links_in(part):
    """The keys that each button sets, by its text."""
    buttons = (one for one in components_in(part) if "data-sets" in one["props"])
    return {text_of(one): json.loads(one["props"]["data-sets"]) for one in buttons}
