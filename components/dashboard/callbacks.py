"""The callbacks that the panels declare. They are kept here until `connect` gives them to an app."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import ClientsideFunction, Dash, Input

Function = Callable[..., Any]


@dataclass(frozen=True)
class Declared:
    function: Function
    dependencies: tuple[Any, ...]
    is_slow: bool  # it waits among the diagrams, not among the portraits


_DECLARED: list[Declared] = []
_HEARD: list[tuple[str, Input]] = []


def callback(*dependencies: Any, is_slow: bool = False) -> Callable[[Function], Function]:
    """As `dash.callback`, which serves only the first app of a process. It does not run when the page loads."""

    def declare(function: Function) -> Function:
        _DECLARED.append(Declared(function, dependencies, is_slow))
        return function

    return declare


def tell_script(name: str, source: Input) -> None:
    """Has the browser call a function that assets/scripts/main.js offers."""
    _HEARD.append((name, source))


def connect(app: Dash) -> set[str]:
    """Returns Dash's names for the slow callbacks."""
    slow = set()
    for declared in _DECLARED:
        app.callback(*declared.dependencies, prevent_initial_call=True)(declared.function)
        if declared.is_slow:
            slow.add(next(reversed(app.callback_map)))
    for name, source in _HEARD:
        app.clientside_callback(ClientsideFunction("separatrix", name), source, prevent_initial_call=True)
    return slow
