"""What a reader of either notation finds in a text."""

from dataclasses import dataclass, field

from dynamics.model.text.syntax import Node


@dataclass(frozen=True)
class Equation:
    """A differential equation, to be solved for `rate`, such as "x'" or "x''"."""

    rate: str
    left: Node
    right: Node


@dataclass(frozen=True)
class Definition:
    """A named part, or a function if it has arguments."""

    name: str
    arguments: tuple[str, ...]
    body: Node


@dataclass(frozen=True)
class Rule:
    """A reset: when the comparison becomes true, each variable gets its formula's value."""

    condition: Node
    assignments: dict[str, Node]
    is_in_turn: bool = False  # each formula sees the values that those before it have set, as in XPPAUT


@dataclass
class System:
    variables: tuple[str, ...]  # a second-order equation has "x" and "x'"
    equations: list[Equation]
    definitions: dict[str, Definition] = field(default_factory=dict)
    values: dict[str, str] = field(default_factory=dict)  # parameters that the text gives a value
    meanings: dict[str, str] = field(default_factory=dict)
    start: dict[str, float] = field(default_factory=dict)  # initial values of the variables
    constants: tuple[str, ...] = ("pi", "e")  # unless they are assigned
    warnings: list[str] = field(default_factory=list)
    quantities: dict[str, Node] = field(default_factory=dict)  # for the time series; the field does not need them
    asked_for: tuple[str, ...] = ()  # the quantities that the text wants shown, whether they could be read or not
    folds: dict[str, float] = field(default_factory=dict)  # variables that the text makes angles, with their periods
    rules: list[Rule] = field(default_factory=list)
    ignores_case: bool = False
    products: dict[str, list[str]] = field(default_factory=dict)  # words that were split, with their factors

    @property
    def formulas(self) -> list[Node]:
        sides = [side for equation in self.equations for side in (equation.left, equation.right)]
        sides += [formula for rule in self.rules for formula in (rule.condition, *rule.assignments.values())]
        return sides + [part.body for part in self.definitions.values()]
