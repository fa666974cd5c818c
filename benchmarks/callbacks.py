"""The requests that Dash sends for a panel, for the load benchmark and the tests, which have no browser."""

from collections.abc import Mapping
from typing import Any

ROUTE = "_dash-update-component"


def callback_request(dependencies: list[dict[str, Any]], values: Mapping[str, Any]) -> dict[str, Any]:
    """For the callback whose first input is the first of the `values`, which are given by "id.property".

    `dependencies` is the reply of _dash-dependencies.
    """

    def name_of(part: dict[str, str]) -> str:
        return f"{part['id']}.{part['property']}"

    changed = next(iter(values))
    declared = next(one for one in dependencies if name_of(one["inputs"][0]) == changed)
    outputs = [name.rpartition(".") for name in declared["output"].strip(".").split("...")]
    return {
        "output": declared["output"],
        "outputs": [{"id": id, "property": name} for id, _, name in outputs if id],
        "changedPropIds": [changed],
        **{key: [part | {"value": values.get(name_of(part))} for part in declared[key]] for key in ("inputs", "state")},
    }
