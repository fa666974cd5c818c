"""An XPPAUT file as a Model: its field, and the window, starting point and named sets that it asks for."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

from dynamics.model import limits
from dynamics.model.assembly import assemble
from dynamics.model.model import NO_ANGLES, Box, Model, Preset, Start
from dynamics.model.shapes.drawn import start_of
from dynamics.model.shapes.shape import FULL_TURN, Shape
from dynamics.model.structure import depends_on_time
from dynamics.model.text.constants import PLAIN_NUMBER
from dynamics.model.text.functions import built_in_name
from dynamics.model.text.parser import TOO_MANY_SYMBOLS, parse, retyped, tokenize
from dynamics.model.text.source import Source
from dynamics.model.text.syntax import Misreading, Node
from dynamics.model.text.system import Definition, Equation, Rule, System
from dynamics.model.text.vocabulary import TOO_MANY_VARIABLES
from dynamics.model.xppaut.lines import NAME, Declarations, Formula, read_declarations

# Each random function, with its arguments and its mean.
_RANDOM = {"normal": (("mean", "deviation"), "mean"), "ran": (("most",), "most/2")}
_EVENT = re.compile(r" ?(?P<sign>[+-]?)1 \{?(?P<condition>[^{}]+)\}? ?\{(?P<actions>[^{}]+)\}")
_ASSIGNMENT = re.compile(rf"(?P<name>{NAME}) ?=(?P<value>[^;]*)")
_WINDOW_DEFAULTS = {"xlo": 0.0, "xhi": 20.0, "ylo": -1.0, "yhi": 1.0}


def read_xppaut(source: Source, shape: Shape, *, is_lenient: bool = False) -> Model:
    """`source` has lost its comments."""
    found = read_declarations(source, is_lenient=is_lenient)
    equations = list(found.equations.values())
    if not equations:
        raise Misreading("expected differential equations, but the file has none.", 0)
    if len(equations) > limits.VARIABLES:
        raise Misreading(TOO_MANY_VARIABLES.format(len(equations)), equations[limits.VARIABLES].name_at)
    if found.options.get("meth", found.options.get("method", "")).startswith("d"):
        message = "the file's method is discrete, so these are difference equations. Expected differential ones."
        raise Misreading(message, equations[0].name_at)
    try:
        model = assemble(_Formulas(found).system(), shape)
    except Misreading as error:
        if not found.events:
            raise
        warnings = [*found.warnings, f"The file's global events are left out: {error}"]
        model = assemble(_Formulas(replace(found, events=[], warnings=warnings)).system(), shape)
    presets = tuple(
        Preset(
            name=name,
            values={p.name: _number_text(values, p.name.lower()) or p.default for p in model.parameters},
            view=_window(model, found.options | values),
            orbits=_start(model, found.starts, values),
        )
        for name, values in found.sets.items()
    )
    low, high, time = (_number(found.options, name, math.nan) for name in ("parmin", "parmax", "total"))
    first, _ = next(iter(found.parameters.values()), (None, None))
    first = first or (model.names[0] if model.names and not model.whole else None)
    has_range = first is not None and low < high
    formulas = ", ".join(found.histories[:2])
    lost = f"The file's start of {formulas} is left out, since it is a formula. Give it as a number."
    if model.delay:
        lost = f"The file's history of {formulas} is left out: orbits start from a constant one."
    late = "The file's starting time t0 is left out: orbits start at t = 0."
    is_late = _number(found.options, "t0", 0.0) != 0 and depends_on_time(
        model.whole.rates if model.whole else model.rates
    )
    long = f"The file's total of {time:g} is cut to the limit of {limits.LONGEST_TIME:,.0f}."
    remarks = {lost: found.histories, late: is_late, long: time > limits.LONGEST_TIME}
    return replace(
        model,
        warnings=(*model.warnings, *(remark for remark, applies in remarks.items() if applies)),
        source=source.original,
        view=_window(model, found.options),
        time=min(time, limits.LONGEST_TIME) if time > 0 else None,
        vary=first if has_range else None,
        range=(low, high) if has_range else None,
        presets=presets,
    )


class _Formulas:
    """Parses the equations and what they use, so that a line which the field does not need cannot fail."""

    def __init__(self, found: Declarations) -> None:
        self.found = found
        self.spellings = {key: formula.name for key, formula in (found.equations | found.formulas).items()}
        self.spellings |= {key: name for key, (name, _) in found.parameters.items()} | {"t": "t", "pi": "pi"}
        self.needed: dict[str, Formula] = {}
        self.waiting: list[Formula] = []
        self.undeclared: list[str] = []
        self.symbols = 0

    def system(self) -> System:
        found = self.found
        equations = [
            Equation(f"{f.name}'", Node("rate", f.name_at, f.at, text=f"{f.name}'"), self._parse(f))
            for f in found.equations.values()
        ]
        names = {key: formula.name for key, formula in found.equations.items()}
        system = System(tuple(names.values()), equations, constants=("pi",), ignores_case=True)
        system.rules = [self._rule(event, names) for event in found.events]
        self._define_waiting(system)
        period = _number(found.options, "tor_per", FULL_TURN)
        system.folds = {names[key]: period for key in found.folded if key in names and period > 0}
        system.values = dict(found.parameters.values())
        system.start = {f.name: found.starts[key] for key, f in found.equations.items() if key in found.starts}
        system.warnings = list(dict.fromkeys(found.warnings))[:10]
        if noise := sorted(key for key in self.needed if key not in found.formulas):
            system.warnings.append(
                f"The noise ({', '.join(noise[:8])}) is set to zero: this is the deterministic part."
            )
        if self.undeclared:
            system.warnings.append(f"The file gives no value for {', '.join(self.undeclared[:8])}. Each starts at 1.")
        self._add_quantities(system)
        return system

    def _rule(self, event: Formula, variables: Mapping[str, str]) -> Rule:
        def part(match: re.Match[str], group: str, offset: int = 0) -> Node:
            return self._parse(replace(event, text=match[group], at=event.at + offset + match.start(group))).bare

        if not (match := _EVENT.fullmatch(event.text)):
            raise Misreading("one is not of the form global 1 x-1 {x=0}, with the sign 1 or -1.", event.at)
        value, assignments = part(match, "condition"), {}
        for one in _ASSIGNMENT.finditer(match["actions"]):
            if one["name"].lower() not in variables:
                raise Misreading(f"one sets {one['name']}, which is no variable.", event.at)
            assignments[variables[one["name"].lower()]] = part(one, "value", match.start("actions"))
        sides = value, Node("number", value.at, value.end, text="0")
        comparison = Node("compare", value.at, value.end, sides, signs=("<=" if match["sign"] == "-" else ">=",))
        return Rule(comparison, assignments, is_in_turn=True)

    def _define_waiting(self, system: System) -> None:
        while self.waiting:
            formula = self.waiting.pop()
            arguments = tuple(self.spellings.get(argument, argument) for argument in formula.arguments)
            system.definitions[formula.name] = Definition(formula.name, arguments, self._parse(formula))

    def _add_quantities(self, system: System) -> None:
        """One that cannot be read is left out, which `assemble` reports."""
        asked_for = (formula.name for key, formula in self.found.quantities.items() if key not in self.found.equations)
        system.asked_for = tuple(asked_for)[: limits.QUANTITIES]
        for key, formula in list(self.found.quantities.items())[: limits.QUANTITIES]:
            needed = dict(self.needed)
            try:
                body = self._parse(formula)
                self._define_waiting(system)
                system.quantities |= {} if key in self.found.equations else {formula.name: body}
            except Misreading:
                self.needed, self.waiting = needed, []

    def _parse(self, formula: Formula) -> Node:
        tokens = tokenize(formula.text, formula.at)
        self.symbols += len(tokens)
        if self.symbols > limits.SYMBOLS:
            raise Misreading(TOO_MANY_SYMBOLS, formula.at)
        for index, token in enumerate(tokens):
            if token.type == "NAME":
                is_called = tokens[index + 1 : index + 2] == ["("]
                tokens[index] = retyped(token, *self._classify(token.value, token.start_pos or 0, is_called, formula))
        return parse(tokens, formula.at, "xppaut")

    def _classify(self, name: str, at: int, is_called: bool, inside: Formula) -> tuple[str, str]:
        key, found = name.lower(), self.found
        if key in ("if", "then", "else"):
            return key.upper(), key
        if key in inside.arguments and not is_called:
            return "NAME", self.spellings.get(key, key)
        if key in found.unsupported:
            raise Misreading(f"{name} is {found.unsupported[key]}, which cannot be read. Use a formula instead.", at)
        formula = found.formulas.get(key)
        if formula is None and (key in found.noise or (is_called and key in _RANDOM)):
            arguments, mean = _RANDOM[key] if is_called and key in _RANDOM else ((), "0")
            formula = Formula(key, arguments, mean, at, at)
        if formula is not None:
            if key not in self.needed:
                self.needed[key] = formula
                self.waiting.append(formula)
            return "FUNCTION" if self.needed[key].arguments else "NAME", formula.name
        if is_called and key not in self.spellings:
            if not (built_in := built_in_name(key)):
                raise Misreading(f"there is no function {name}. Define it, as in {name}(u)=u^2.", at)
            return "FUNCTION", built_in
        if key not in self.spellings:
            self.undeclared.append(name)
        return "NAME", self.spellings.setdefault(key, name)


def _number_text(values: Mapping[str, str], name: str) -> str:
    text = values.get(name, "")
    return text if len(text) < 100 and PLAIN_NUMBER.fullmatch(text) and math.isfinite(float(text)) else ""


def _number(values: Mapping[str, str], name: str, otherwise: float) -> float:
    return float(_number_text(values, name) or otherwise)


def _start(model: Model, starts: Mapping[str, float], values: Mapping[str, str]) -> tuple[Start, ...]:
    names = model.polar.names if model.polar else model.variables
    start = {name: _number(values, name.lower(), starts.get(name.lower(), 0.0)) for name in names}
    return (start_of(model, start),) if any(name.lower() in values for name in names) else model.orbits


def _window(model: Model, options: Mapping[str, str]) -> Box | None:
    """The file's plot window, if it is the phase plane and not a plot against time."""
    axes = [options.get(f"{axis}p", options.get(f"{axis}plot")) for axis in "xy"]
    variables = [name.lower() for name in model.variables]
    x_low, x_high, y_low, y_high = (_number(options, name, value) for name, value in _WINDOW_DEFAULTS.items())
    is_given = all(f"{axis}lo" in options or f"{axis}hi" in options for axis in "xy")
    if not (is_given and 0 < x_high - x_low < 1e100 and 0 < y_high - y_low < 1e100):
        return None
    if model.polar or model.periods != NO_ANGLES or (options.get("axes", "").startswith("3") and model.whole):
        return None  # its limits are not those of the picture that is drawn here
    if axes == variables:
        return x_low, x_high, y_low, y_high
    return (y_low, y_high, x_low, x_high) if axes == variables[::-1] else None
