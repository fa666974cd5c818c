"""Save a model as an XPPAUT file.

XPPAUT's names are short and ignore case, it takes no sign after an operator, and its lines are limited in length.
"""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence

from dynamics.model.expression import TIME, X_DELAYED, Y_DELAYED, Expr, in_order, state_symbols, symbol
from dynamics.model.model import Box, Model, Reset, Start
from dynamics.model.structure import depends_on_time, has_jumps
from dynamics.model.values import parameter_values

_NAME_LENGTH = 9  # XPPAUT cuts a longer one
_FINE_STEPS = 200  # for each point that is kept
_LONGEST_FORMULA = 200  # characters: a longer part gets a name, since XPPAUT limits a line
_LONGEST_REPEAT = 30  # likewise, for a part that is used twice
_RESERVED = re.compile(
    r"a?(sin|cos|tan)h?|atan2|exp|delay|ln|log|log10|t|pi|if|then|else|heav|sign|ceil|flr|ran|abs|max|min|mod|not"
    r"|normal|bessel[jyi]|erfc?|hom_bcs|shift|ishift|del_shft|sum|of|int|sqrt|lgamma|poisson|arg\d+|mouse_v?[xy]"
    r"|start|end|set|nxxqq"
)
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
# Each operator's sign, its rank, and the ranks that its operands need in order to go without brackets.
_OPERATORS = {
    "add": ("+", _SUM, _SUM, _PRODUCT),
    "sub": ("-", _SUM, _SUM, _PRODUCT),
    "mul": ("*", _PRODUCT, _PRODUCT, _POWER),
    "div": ("/", _PRODUCT, _PRODUCT, _POWER),
    "pow": ("^", _POWER, _ATOM, _ATOM),
    "less": ("<", _SUM - 1, _ATOM, _ATOM),
}


def write_xppaut(
    model: Model,
    parameters: Mapping[str, float | str] | None = None,
    *,
    view: Box | None = None,
    start: Start | None = None,
    time: float | None = None,
) -> str:
    """Of a slice it writes the whole system, and of polar equations their form in x and y."""
    values, whole = parameter_values(model, parameters), model.whole
    view, time = view or model.view, time or model.time or 100.0
    centre = ((view[0] + view[1]) / 2, (view[2] + view[3]) / 2) if view else (1.0, 1.0)
    start = start or (model.orbits[0] if model.orbits else centre)
    starts = whole.start_at(start, values) if whole else dict(zip(model.variables, map(float, start), strict=False))
    not_written = (*starts, *(total.name for total in whole.totals)) if whole else ()
    values = {name: value for name, value in values.items() if name not in not_written}
    taken: set[str] = set()
    names = {name: _fresh_name(name, taken) for name in (*starts, *values, *model.quantities)}
    variables, drawn = [names[name] for name in starts], [names[name] for name in model.variables]
    leaves = dict(zip(state_symbols(len(starts)), variables, strict=True))
    leaves |= {TIME: "t"} | {symbol(name): names[name] for name in values}
    for past, name in zip((X_DELAYED, Y_DELAYED), variables if model.delay else (), strict=False):
        leaves[past] = f"delay({name},{names[model.delay or '']})"
    rates = whole.rates if whole else model.rates[: len(starts)]
    parts, formulas = _formulas((*rates, *model.quantities.values()), leaves, taken)
    events = _events(whole.resets if whole else model.resets, state_symbols(len(starts)), leaves, taken)
    lefts = [*(f"{name}'" for name in variables), *(f"aux {names[name]}" for name in model.quantities)]

    lines = [f"# {_comment(model.title)}, saved from Separatrix"]
    lines += [f"# {_comment(model.citation)}"] if model.citation else []
    lines += [f"# {new} stands for {_comment(old)}" for old, new in names.items() if new != old]
    if model.quadrant:
        lines.append("# The model holds in the first quadrant only. XPPAUT does not stop orbits there.")
    lines += [f"par {names[name]}={value!r}" for name, value in values.items()]
    lines += [*parts, *(f"{left}={formula}" for left, formula in zip(lefts, formulas, strict=True))]
    lines += events
    lines += [f"init {names[name]}={value!r}" for name, value in starts.items()]
    if model.delay:
        # XPPAUT's history is accurate to first order only, so the steps are short. x(0)= gives the constant history.
        step = min(max(time, values[model.delay]) / 1e6, 1e-3)
        lines += [f"{names[name]}(0)={value!r}" for name, value in starts.items()]
        lines += [
            f"@ meth=rungekutta,delay={2 * values[model.delay] + step:g},nout={max(round(time / step / 5000), 1)}"
        ]
    else:
        step = time / 5000
        # Its adaptive methods step over pulses, and chatter on jumps.
        is_rough = bool(events) or has_jumps(model.rates) or depends_on_time(whole.rates if whole else model.rates)
        step = step / _FINE_STEPS if is_rough else step
        lines += [f"@ meth=rungekutta,nout={_FINE_STEPS}" if is_rough else "@ meth=cvode,tol=1e-11,atol=1e-12"]
    across, up = ("t", *drawn)[-2:]
    lines += [f"@ total={float(time)!r},dt={step!r},maxstor=10000,bound=1e12,xp={across},yp={up}"]
    window = view and ((0, time, *view[:2]) if model.is_scalar else view)
    lines += ["@ xlo={:.12g},xhi={:.12g},ylo={:.12g},yhi={:.12g}".format(*window)] if window else []
    return "\n".join([*lines, *_folds(dict(zip(drawn, model.periods, strict=False))), "done", ""])


def _events(resets: Sequence[Reset], states: Sequence[Expr], leaves: Mapping[Expr, str], taken: set[str]) -> list[str]:
    """XPPAUT assigns in turn. So a variable goes after those that read it, or waits in a spare one."""
    lines = []
    for reset in resets:
        changed = {state: value for state, value in zip(states, reset.values, strict=False) if value is not state}
        parts, (condition, *values) = _formulas((reset.condition, *changed.values()), leaves, taken)
        texts, first, last = dict(zip(changed, values, strict=True)), [], []
        while texts:
            unread = (one for one in texts if not any(one in in_order([changed[o]]) for o in texts if o is not one))
            if state := next(unread, None):
                first.append(f"{leaves[state]}={texts.pop(state)}")
                continue
            (state, text), spare = texts.popitem(), _fresh_name("spare", taken)
            parts.append(f"{spare}'=0")
            first.append(f"{spare}={text}")
            last.append(f"{leaves[state]}={spare}")
        lines += [*parts, f"global 1 {condition} {{{';'.join(first + last)}}}"]
    return lines


def _folds(periods: Mapping[str, float]) -> list[str]:
    """XPPAUT has one period for all its angles."""
    angles = {name: period for name, period in periods.items() if period < math.inf}
    if len(set(angles.values())) > 1:
        return [f"# {name} is an angle of period {period!r}" for name, period in angles.items()]
    return [f"@ fold={name},tor_per={period!r}" for name, period in angles.items()]


def _comment(text: str) -> str:
    return re.sub(r"[^ -\[\]-~]", "-", text)[:200]


def _fresh_name(wanted: str, taken: set[str]) -> str:
    stem = re.sub(r"\W", "u", wanted.replace("'", "p"), flags=re.ASCII)
    name, count = stem[:_NAME_LENGTH], 1
    while name.lower() in taken or _RESERVED.fullmatch(name.lower()):
        count += 1
        name = f"{stem[: _NAME_LENGTH - len(str(count)) - 1]}_{count}"
    taken.add(name.lower())
    return name


def _formulas(rates: tuple[Expr, ...], leaves: Mapping[Expr, str], taken: set[str]) -> tuple[list[str], list[str]]:
    """The fixed quantities that hold long or repeated parts, and the right-hand sides."""
    nodes = in_order(rates)
    uses = Counter(arg for node in nodes for arg in node.args)
    written: dict[Expr, tuple[str, int]] = {}
    parts: list[str] = []

    def operand(node: Expr, rank: int) -> str:
        text, own_rank = written[node]
        return text if own_rank >= rank else f"({text})"

    for node in nodes:
        inner = [written[arg][0] for arg in node.args]
        if node.op == "const":
            text, rank = repr(node.value).removesuffix(".0"), _ATOM if node.value >= 0 else _SUM
        elif node.op == "symbol":
            text, rank = leaves[node], _ATOM
        elif node.op in _OPERATORS:
            sign, rank, left, right = _OPERATORS[node.op]
            text = operand(node.args[0], left) + sign + operand(node.args[1], right)
        elif node.op == "neg":
            text, rank = "-" + operand(node.args[0], _PRODUCT), _SUM
        elif node.op == "select":
            text, rank = "if({})then({})else({})".format(*inner), _SUM - 1
        else:
            text, rank = f"{ {'log': 'ln', 'floor': 'flr'}.get(node.op, node.op) }({inner[0]})", _ATOM
        if node.args and len(text) > (_LONGEST_REPEAT if uses[node] > 1 else _LONGEST_FORMULA):
            name = _fresh_name(f"part{len(parts) + 1}", taken)
            parts.append(f"{name}={text}")
            text, rank = name, _ATOM
        written[node] = text, rank
    return parts, [written[rate][0] for rate in rates]
