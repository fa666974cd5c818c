"""What passes between a job and the algebra's process. Formulas travel as graphs, and never as text."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from dynamics.model.expression import Expr, apply, constant, evaluate, in_order, symbol


class Step(NamedTuple):
    """One node of a graph. Its fields are as an Expr's."""

    op: str
    args: tuple[int, ...] = ()  # the places of earlier steps
    name: str = ""
    value: float = 0.0


Graph = tuple[Step, ...]  # its value is that of its last step


def graph_of(root: Expr) -> Graph:
    places = {node: place for place, node in enumerate(in_order([root]))}
    return tuple(Step(node.op, tuple(places[arg] for arg in node.args), node.name, node.value) for node in places)


def value_of(graph: Graph, numbers: Mapping[str, float]) -> float:
    """`numbers` are those of its symbols, by name."""
    done: list[Expr] = []
    for step in graph:
        if step.args:
            done.append(apply(step.op, *(done[place] for place in step.args)))
        else:
            done.append(symbol(step.name) if step.op == "symbol" else constant(step.value))
    return evaluate(done[-1], {symbol(name): number for name, number in numbers.items()})


class Sample(NamedTuple):
    """A point of a computed curve, or a special point, at full precision."""

    kind: str
    state: tuple[float, float]
    parameters: tuple[float, float]
    frequency: float = 0.0  # of a Hopf point with a delay
    coefficients: tuple[float, float] = (0.0, 0.0)  # a and b, of a BT point

    @classmethod
    def of(cls, kind: str, state: Iterable[float], parameters: Iterable[float], frequency: float = 0.0) -> "Sample":
        (x, y), (first, second) = map(float, state), map(float, parameters)
        return cls(kind, (x, y), (first, second), float(frequency))


class Task(NamedTuple):
    rates: tuple[Graph, Graph]
    variables: tuple[str, ...]  # with one, the second rate is −y, and no formula shows it
    values: dict[str, Graph]  # exact, of every parameter
    plane: tuple[str, str]
    window: tuple[float, float, float, float]
    scales: tuple[float, float]  # of the state
    delay: str | None
    quadrant: bool
    may_change_sign: bool  # whether a parameter makes sense on the other side of zero from its window
    curves: list[list[Sample]]
    points: list[Sample]


class Look(NamedTuple):
    """A question to the job: what does the numerical search find here? The answer is a list of samples."""

    parameters: tuple[float, float]
    varied: int  # the parameter along which to look


class Exact(NamedTuple):
    point: int  # its place in the task
    name: str  # p1, p2, x, y, a or b
    text: str | None  # in Python's syntax; None for a root of a polynomial
    tex: str  # the whole equation


class NoClosedForm(NamedTuple):
    kind: str


class Failed(NamedTuple):
    subject: str
    is_out_of_memory: bool


class Done(NamedTuple):
    pass
