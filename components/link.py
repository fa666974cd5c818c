"""A link, read key by key. Each property raises InputError, naming its key, if the text there is bad."""

from typing import Any

import dynamics
from components.query import (
    QueryLike,
    check_interval,
    pairs_of,
    quoted,
    read_box,
    read_interval,
    read_number,
    read_numbers,
    unpack,
)
from dynamics import InputError
from dynamics.entry.arguments import checked_moment, checked_order
from dynamics.entry.framing import view_or_default
from dynamics.entry.setting import SEARCH_ALL
from dynamics.lazy import cached_property
from dynamics.model import limits
from dynamics.model.domain import can_search_all
from dynamics.model.model import Box, Model, Start
from dynamics.model.shapes.shape import NO_CIRCLE
from dynamics.model.values import parameter_name, parameter_values
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.ledger import Ledger

SHAPE_KEYS = ("axes", "circle", "polar", "period")
MAX_ORBITS = 100
MAX_TIME = limits.LONGEST_TIME


class Link:
    def __init__(self, query: QueryLike) -> None:
        self.pairs = pairs_of(query)
        self.texts = dict(self.pairs)

    def with_only(self, key: str, text: str) -> "Link":
        """The same model with one key, to be checked apart from the others."""
        alone = Link([(key, text)])
        alone.model = self.model
        return alone

    def text(self, key: str) -> str:
        return self.texts.get(key, "").strip()

    def box(self, key: str) -> Box | None:
        """With one variable, a view or a search may be two numbers."""
        text = self.text(key)
        if key in ("view", "search") and text.count(",") == 1 and self.model.is_scalar:
            return view_or_default(self.model, self.values, read_interval(text, key), Ledger(DEFAULT_SECONDS))
        return read_box(text, key) if text else None

    def interval(self, key: str) -> tuple[float, float] | None:
        return read_interval(self.text(key), key) if self.text(key) else None

    def point(self, key: str) -> tuple[float, float] | None:
        return _read_point(self.text(key), key) if self.text(key) else None

    def words(self, key: str) -> list[str]:
        return [word.strip() for word in self.text(key).split(",") if word.strip()]

    def choice(self, key: str, options: tuple[str, ...]) -> str:
        """The first option is the default."""
        chosen = self.text(key) or options[0]
        if chosen not in options:
            raise InputError(f"{key} must be one of {', '.join(filter(None, options))}, not {quoted(chosen)}.", key=key)
        return chosen

    def switch(self, key: str) -> bool:
        return self.choice(key, ("0", "1")) == "1"

    @cached_property
    def equations(self) -> str | None:
        """The typed text, or None for a catalogue model."""
        given = [key for key in ("model", "eq", "eqz") if key in self.texts]
        if not given:
            raise InputError("Name a catalogue model with model=, or give equations with eq=.", key="model")
        if len(given) > 1:
            raise InputError(f"Give either {given[0]} or {given[1]}, not both.", key=given[1])
        return unpack(self.text("eqz")) if given == ["eqz"] else self.texts.get("eq")

    @cached_property
    def model(self) -> Model:
        if self.equations is None:
            return dynamics.load_model(self.text("model"), **self.shape)
        return dynamics.parse_model(self.equations, quadrant=self.switch("quadrant"), **self.shape)

    @cached_property
    def shape(self) -> dict[str, Any]:
        """What the link declares of the variables, as options of parse_model."""
        options: dict[str, Any] = {key: self.text(key) for key in ("axes", "circle") if self.text(key)}
        options |= {"polar": self.switch("polar")} if self.text("polar") else {}
        options |= {"circle": NO_CIRCLE} if not options and self._is_flat_as_released() else {}
        return options | ({"period": read_number(self.text("period"), "period")} if self.text("period") else {})

    def _is_flat_as_released(self) -> bool:
        """A file's `fold` used to be ignored. Links from then that bound their search in a plane keep that plane."""
        is_bounded = (self.text("search") or self.text("view")) not in ("", SEARCH_ALL)
        if not is_bounded or "fold" not in (self.equations or "").lower():
            return False
        model = dynamics.parse_model(self.equations or "")
        return not (model.is_scalar or model.whole)

    @cached_property
    def parameters(self) -> dict[str, str]:
        """The values that the link gives, as text, so that 49/3 stays exact."""
        return {key[2:]: text.strip() for key, text in self.texts.items() if key.startswith("p.")}

    @cached_property
    def values(self) -> dict[str, float]:
        """Every parameter of the model."""
        return parameter_values(self.model, self.parameters)

    @cached_property
    def orbits(self) -> tuple[Start, ...]:
        texts = [text for key, text in self.pairs if key == "orbit" and text.strip()]
        if len(texts) > MAX_ORBITS:
            raise InputError(f"There are {len(texts)} orbits; the limit is {MAX_ORBITS}.", key="orbit")
        form = ",".join("xy"[: len(self.model.variables)])
        return tuple(read_numbers(text, "orbit", form) for text in texts)

    @cached_property
    def time(self) -> float | None:
        if not self.text("time"):
            return None
        time = read_number(self.text("time"), "time")
        if not 0 < time <= MAX_TIME:
            raise InputError(f"time must be above 0 and within the limit of {MAX_TIME:,.0f}, not {time:g}.", key="time")
        return time

    @cached_property
    def at(self) -> float:
        """The time at which the field is drawn."""
        return checked_moment(read_number(self.text("at") or "0", "at"))

    @cached_property
    def plane(self) -> tuple[str, str] | None:
        names = [parameter_name(self.model, name, key="plane") for name in self.words("plane")]
        if names and (len(names) != 2 or names[0] == names[1]):
            message = f"plane must name two different parameters, not {quoted(self.text('plane'))}."
            raise InputError(message, key="plane")
        return (names[0], names[1]) if names else None

    @cached_property
    def vary(self) -> str | None:
        return parameter_name(self.model, self.text("vary"), key="vary") if self.text("vary") else None

    @cached_property
    def order(self) -> int:
        """Of the analytic curves at a BT point."""
        return checked_order(read_number(self.text("order") or "1", "order"))

    @cached_property
    def slant(self) -> tuple[float, float, float] | None:
        """The portrait's vertical axis shows y − slope·x, from low to high."""
        if not self.text("slant"):
            return None
        slope, low, high = read_numbers(self.text("slant"), "slant", "slope,low,high")
        check_interval(low, high, "slant")
        return slope, low, high

    @cached_property
    def given_search(self) -> Box | str | None:
        return SEARCH_ALL if self.text("search") == SEARCH_ALL else self.box("search")

    @property
    def portrait_search(self) -> Box | str:
        return self.given_search or self.box("view") or SEARCH_ALL

    @cached_property
    def search(self) -> Box | None:
        """The box in which a diagram's equilibria and cycles are sought, or None for the whole domain."""
        view, search = self.box("view"), self.given_search
        if self.model.id is not None or (search == SEARCH_ALL and can_search_all(self.model)):
            return None
        return search if isinstance(search, tuple) else view


def _read_point(text: str, key: str) -> tuple[float, float]:
    x, y = read_numbers(text, key, "x,y")
    return x, y
