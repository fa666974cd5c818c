"""Finding the right-hand side in a script: the one that a solver is given, or else the likeliest function."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from dynamics.model.code import terms
from dynamics.model.code.program import Code, CodeFault, Kind, Language
from dynamics.model.code.rates import NoRates, OfSeparateArguments, Rates
from dynamics.model.code.terms import Term
from dynamics.model.code.tracer import SolverCall, Tracer
from dynamics.model.code.values import Closure, Relation, Spoilt, Value, Vector

_TIME = re.compile(r"t|tt|times?|_t?|~|t_|Time")
_STARTS = re.compile(r"(?i)(?:[uxyz]|state)_?(?:0|₀|init?)|init(?:ial)?(?:[_.]?(?:state|cond\w*|values?))?|state|ics?")
_MOST_TRIED = 12  # functions, since each is traced


@dataclass
class Found:
    relations: list[Relation]
    time: float | None = None
    warnings: list[str] = field(default_factory=list)


def find_equations(script: Code, language: Language) -> Found:
    tracer = Tracer(language)
    try:
        tracer.run(script)
        for closure in [one for one in _closures(tracer) if tracer.has_solver(one.code)][:_MOST_TRIED]:
            _try(tracer, closure)
    except SolverCall as call:
        if found := _solved_by(tracer, call):
            return _with_other_systems(found, script, call.code, language)
        tracer = Tracer(language, ignores_solvers=True)  # its function is not in this text, but others may be
        tracer.run(script)
    if any(not relation.is_start for relation in tracer.relations):
        _check_equations_were_read(script)
        return Found(tracer.relations)
    return _likeliest(tracer, script)


def _try(tracer: Tracer, closure: Closure) -> None:
    try:
        tracer.invoke(closure, [], {})
    except CodeFault:
        return


def _closures(tracer: Tracer) -> list[Closure]:
    return list(dict.fromkeys(value for value in tracer.root.names.values() if isinstance(value, Closure)))


def _check_equations_were_read(script: Code) -> None:
    """With no solver to say which belong together, any statement that was lost may be one of them."""
    for code in script.walk():
        if code.kind == Kind.UNREADABLE and not code.parts:
            raise CodeFault(f"{code.text} cannot be read.", code.line)


def _solved_by(tracer: Tracer, call: SolverCall) -> Found | None:
    solver, given = tracer.language.solvers[call.code.called_name], dict[str, Value]()
    waiting = list(call.arguments)
    for role, _, keyword in (one.partition(":") for one in solver.takes):
        if role == "*p":
            given["p"] = Vector(waiting)
        elif keyword in call.keywords or waiting:
            given[role] = call.keywords[keyword] if keyword in call.keywords else waiting.pop(0)
    function, time = given.get("f"), _duration(given.get("t"), is_named=not solver.passes)
    if not solver.passes:
        return Found(list(_relations_in(function, call.code.line)), time)
    function = tracer.root.get(function) if isinstance(function, str) else function
    if not isinstance(function, Closure):
        return None
    passes = (
        ("t", "y", "*p") if "tfirst" in call.keywords and call.keywords["tfirst"] is not terms.ZERO else solver.passes
    )
    if len(function.code.parts[0].parts) == len(passes) + 1 and passes[-1] == "t" and passes[1] == "p":
        passes = ("dy", *passes)
    return Found(Rates(tracer, function, given.get("y")).traced(passes, given.get("p")), time)


def _relations_in(value: Value, line: int) -> Iterator[Relation]:
    for item in value.items if isinstance(value, Vector) else [value]:
        if isinstance(item, Spoilt):
            raise item.fault
        if not isinstance(item, Relation | Vector):
            raise CodeFault("expected differential equations and starting values alone.", line)
        yield from _relations_in(item, line) if isinstance(item, Vector) else [item]


def _duration(span: Value, *, is_named: bool) -> float | None:
    """A span that `is_named` starts with the name of the time."""
    while isinstance(span, Vector) and len(span.items) == 1:
        span = span.items[0]
    ends = span.items[is_named:] if isinstance(span, Vector) else []
    numbers = [terms.literal_value(end) if isinstance(end, Term) else None for end in ends[:1] + ends[1:][-1:]]
    match numbers:
        case [float(first), float(last)] if first < last:
            return last - first
    return None


def _with_other_systems(found: Found, script: Code, call: Code, language: Language) -> Found:
    place = [one[0] for one in language.solvers[call.called_name].takes].index("f") + 1

    def function_of(code: Code) -> set[str]:
        named = [one for one in code.parts if one.kind == Kind.KEYWORD and one.text in ("func", "fun", "f")]
        words = (one for part in named or code.parts[place : place + 1] for one in part.walk())
        return {one.called_name or one.text * (one.kind in (Kind.NAME, Kind.STRING)) for one in words} & functions

    functions = {
        one.parts[0].text for one in script.walk() if one.kind == Kind.ASSIGN and one.parts[1].kind == Kind.FUNCTION
    }
    others = [one for one in script.walk() if one.called_name in language.solvers]
    if any(function_of(one) - function_of(call) for one in others if one.called_name == call.called_name):
        found.warnings.append(f"The script solves several systems. This is the one of line {call.line}.")
    return found


def _likeliest(tracer: Tracer, script: Code) -> Found:
    """One that takes the time, and that no other calls, comes first."""
    closures = [one for one in _closures(tracer) if one.code.parts[0].parts]
    called = {code.called_name for one in closures for code in one.code.walk()}
    ranks = {one: (not any(map(_is_time, one.code.parts[0].parts)), one.name in called) for one in closures}
    faults, found = list[CodeFault](), list[tuple[Closure, list[Relation]]]()
    for closure in sorted(ranks, key=ranks.__getitem__)[:_MOST_TRIED]:
        if found and ranks[closure] > ranks[found[0][0]]:
            break
        try:
            found.append((closure, _by_its_names(tracer, closure, is_sure=not ranks[closure][0])))
        except CodeFault as fault:
            faults.append(fault)
            if not ranks[closure][0] and not ranks[closure][1] and not found and _is_about_syntax(fault):
                raise
    if not found:
        raise next(iter(faults), None) or _nothing_found(script)
    (closure, relations), *others = found
    warning = f"The text has several systems. This is {closure.name[:40]}, of line {closure.code.line}."
    return Found(relations, warnings=[warning] if others else [])


def _is_about_syntax(fault: CodeFault) -> bool:
    """Then the likeliest function is there, and one of its helpers must not be taken for it."""
    return not isinstance(fault, NoRates)


def _nothing_found(script: Code) -> CodeFault:
    for code in script.walk():
        if code.kind in (Kind.UNREADABLE, Kind.LOOP):
            what = code.text or "a loop"
            return CodeFault(f"{what} cannot be read, and no function was found that gives the rates.", code.line)
    return CodeFault("no function was found that gives the rates, such as f(t, y).", 1)


def _is_time(argument: Code) -> bool:
    return bool(_TIME.fullmatch(argument.text))


def _by_its_names(tracer: Tracer, closure: Closure, *, is_sure: bool) -> list[Relation]:
    """Its first argument but the time is the state. Failing that, its first few are one variable each."""
    arguments = closure.code.parts[0].parts
    fills = closure.name.endswith("!") or (arguments[3:] and _is_time(arguments[3]) and arguments[0].text[:1] == "d")
    roles = ["dy"] if fills else []
    for argument in arguments[len(roles) :]:
        roles.append("t" if _is_time(argument) and "t" not in roles else "y" if "y" not in roles else "")
    start = next((value for word, value in tracer.root.names.items() if _STARTS.fullmatch(word)), None)
    if isinstance(start, Vector):
        with suppress(CodeFault):  # its name may mislead
            return Rates(tracer, closure, start, may_be_one=is_sure).traced(tuple(roles), None)
    try:
        return Rates(tracer, closure, None, may_be_one=is_sure).traced(tuple(roles), None)
    except OfSeparateArguments as error:
        places = [place for place, role in enumerate(roles) if role in ("y", "")][: error.count]
        roles = [f"y{places.index(place)}" if place in places else role for place, role in enumerate(roles)]
        return Rates(tracer, closure, None).traced(tuple(roles), None)
