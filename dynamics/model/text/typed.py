"""Read typed equations: find the variables and the definitions, then parse each statement."""

import re

from lark import Token

from dynamics.model import limits
from dynamics.model.names import GREEK, name_key
from dynamics.model.text.constants import PLAIN_NUMBER, first_non_constant, formula_value
from dynamics.model.text.parser import parse, retyped, tokenize
from dynamics.model.text.source import Source
from dynamics.model.text.statements import Statement, When, split_statements
from dynamics.model.text.syntax import Misreading, Node
from dynamics.model.text.system import Definition, Equation, Rule, System
from dynamics.model.text.vocabulary import ONE_LETTER, TOO_MANY_PARAMETERS, TOO_MANY_VARIABLES, Vocabulary
from dynamics.model.text.words import resolve

_RATE_AS_A_WORD = re.compile(r"d_?(\w+?)_?dt|(\w+?)_?(?:dot|prime|_t)|d(\w+)")


def read_typed(source: Source) -> System:
    """`source` has been tidied."""
    statements, resets = split_statements(tokenize(source.text))
    _mark_rates_written_as_words(statements)
    system = _read(source, statements, resets, Vocabulary())
    waves = _with_hidden_time(system)
    return _read(source, statements, resets, Vocabulary(with_time=waves)) if waves else system


def _read(source: Source, statements: list[Statement], resets: list[When], known: Vocabulary) -> System:
    starts, definitions, equations = ([s for s in statements if _role(s) == role] for role in range(3))
    signatures = [_declare(statement, known) for statement in definitions]
    rates = _find_rates(equations, statements, known)
    if clash := next((s.left[0] for s in definitions if name_key(s.left[0]) in known.variables), None):
        message = f"{clash} is a variable, so it cannot be given a value. For a starting point write {clash}(0) = …"
        raise Misreading(message, clash.start_pos)

    def formula(tokens: list[Token], statement: Statement, arguments: tuple[str, ...] = ()) -> Node:
        return parse(resolve(tokens, known, [name_key(name) for name in arguments]), statement.equals.end_pos)

    system = System(
        variables=tuple(rate.rstrip("'") + "'" * order for rate in rates for order in range(rate.count("'"))),
        equations=[
            Equation(rate, formula(s.left, s), formula(s.right, s)) for rate, s in zip(rates, equations, strict=True)
        ],
    )
    lines = source.original.split("\n")
    for statement, (name, arguments) in zip(definitions, signatures, strict=True):
        body = formula(statement.right, statement, arguments)
        text = source.text[body.at : body.end]
        if arguments or not _is_constant(body, known):
            system.definitions[name] = Definition(name, arguments, body)
            system.quantities |= {} if arguments else {name: body}
            continue
        value = formula_value(body)
        is_plain = len(text) <= 80 and re.fullmatch(r"[\w .+\-*/^()]*", text, re.ASCII)
        system.values[name] = text if is_plain and text.count("(") == text.count(")") else repr(value)
        if len(system.values) > limits.PARAMETERS:
            raise Misreading(TOO_MANY_PARAMETERS, body.at)
        code, _, comment = lines[source.place(body.at)[0] - 1].partition("#")
        if comment.strip() and code.count("=") == 1:
            system.meanings[name] = comment.strip()[:60]
    for statement in starts:
        _read_start(statement, formula(statement.right, statement), system, known)
    for reset in resets:
        condition = parse(resolve(reset.condition, known), reset.colon.start_pos)
        if not reset.assignments:
            raise Misreading("expected what the reset does, as in: when v >= 30: v = c.", reset.colon.end_pos)
        values = {_variable_set_by(one, system, known): formula(one.right, one) for one in reset.assignments}
        system.rules.append(Rule(condition.bare, values))
    system.products = known.products
    _warn_of_case(system)
    system.warnings += list(known.warnings.values())[:10]
    return system


def _role(statement: Statement) -> int:
    """0 for a starting value, 1 for a definition and 2 for a differential equation."""
    left = statement.left
    if len(left) == 4 and left[0].type in ("NAME", "RATE") and left[1] == "(" and left[2] in ("0", "0.0"):
        return 0
    shape = " ".join(token.type for token in left)
    if re.fullmatch(r"NAME( OPEN NAME( COMMA NAME)* CLOSE)?", shape):
        return 2 if any(token.type == "RATE" and token.endswith("''") for token in statement.right) else 1
    if any(token.type == "RATE" for token in left + statement.right):
        return 2
    at = (left[0] if left else statement.equals).start_pos
    raise Misreading("expected a derivative such as x', a name, or a function such as f(u) before “=”.", at)


def _mark_rates_written_as_words(statements: list[Statement]) -> None:
    """Programs write dxdt, xdot or dx. These count only in a text that has no other derivatives."""
    if any(token.type == "RATE" for s in statements for token in s.left + s.right):
        return
    found = []
    for statement in statements:
        if len(statement.left) == 1 and (match := _RATE_AS_A_WORD.fullmatch(name := statement.left[0])):
            variable = match[match.lastindex or 0]
            if variable[0].isalpha() and name not in GREEK and not PLAIN_NUMBER.fullmatch("".join(statement.right)):
                found.append((statement, variable))
    # Unless there are just two, a word such as "drive" that the formulas use is a named part.
    used = {token.value for statement in statements for token in statement.right} if len(found) != 2 else set()
    for statement, variable in found:
        if statement.left[0] not in used or variable in used:
            statement.left = [retyped(statement.left[0], "RATE", variable + "'")]


def _declare(statement: Statement, known: Vocabulary) -> tuple[str, tuple[str, ...]]:
    name = statement.left[0]
    arguments = tuple(known.spelling(token) for token in statement.left[2::2])
    if known.defines(name_key(name)):
        raise Misreading(f"{name} is defined twice.", name.start_pos)
    if len(set(arguments)) < len(arguments):
        raise Misreading(f"two arguments of {name} have the same name.", name.start_pos)
    if arguments == ("t",):  # N(t) = S(t) + I(t) is a named part
        arguments = ()
    (known.functions if arguments else known.values).add(name_key(name))
    return known.spelling(name), arguments


def _find_rates(equations: list[Statement], statements: list[Statement], known: Vocabulary) -> list[str]:
    """The derivative that each equation gives."""
    highest: list[Token] = []
    leading = [next((token.rstrip("'") for token in one.left if token.type == "RATE"), "") for one in equations]
    for equation, own in zip(equations, leading, strict=True):
        candidates = [token for token in equation.left + equation.right if token.type == "RATE"]
        if own and leading.count(own) == 1:  # in y' = x'', the second derivative may have an equation of its own
            candidates = [token for token in candidates if token.rstrip("'") == own or token.rstrip("'") not in leading]
        order = max(token.count("'") for token in candidates)
        given = {token.value for token in highest}
        tops = [token for token in candidates if token.count("'") == order]
        highest.append(next((token for token in tops if token in equation.left and token not in given), tops[0]))
    count = sum(token.count("'") for token in highest)
    if not count:
        raise Misreading("expected equations such as x' = y and y' = -x, but found no differential equation.", 0)
    if count > limits.VARIABLES:
        raise Misreading(TOO_MANY_VARIABLES.format(count), highest[-1].start_pos)

    words = [token for s in statements for token in s.left + s.right if token.type in ("NAME", "RATE")]
    rates = []
    for token in highest:
        name = _without_coefficient(token, words, {top.rstrip("'") for top in highest}, known)
        if name_key(name) in known.variables:
            raise Misreading(f"{name} has two equations. Expected one for each variable.", token.start_pos)
        known.variables.add(name_key(name))
        rates.append(known.spelling(name) + "'" * token.count("'"))
    return rates


def _without_coefficient(rate: Token, words: list[Token], variables: set[str], known: Vocabulary) -> str:
    """In mx'' = -kx the variable is x, because mx occurs nowhere else and x does."""
    name = rate.rstrip("'")
    others = {name_key(word.rstrip("'")) for word in words if word.start_pos != rate.start_pos}
    if name_key(name) in GREEK or any(name_key(name) in other for other in others):
        return name
    for length in range(1, len(name)):
        head, tail = name[:length], name[length:]
        is_new = tail[0].isalpha() and tail not in variables and not known.defines(name_key(tail))
        is_factor = ONE_LETTER.fullmatch(head) or name_key(head) in known.values
        is_used = name_key(tail) in others or any(other.endswith(name_key(tail)) for other in others - set(GREEK))
        if is_new and is_factor and is_used:
            known.warnings[name] = f"{rate} is read as {head} times {tail}{rate[len(name) :]}."
            return tail
    return name


def _is_constant(formula: Node, known: Vocabulary) -> bool:
    redefined = any(node.kind in ("name", "call") and known.defines(node.text) for node in formula.walk())
    return not redefined and first_non_constant(formula) is None


def _read_start(statement: Statement, value: Node, system: System, known: Vocabulary) -> None:
    name = statement.left[0]
    variable = known.spelling(name.rstrip("'")) + "'" * name.count("'")
    if variable not in system.variables:
        raise Misreading(f"{name} is not a variable, so it has no starting value.", name.start_pos)
    if not _is_constant(value, known):
        raise Misreading("expected a number as the starting value.", value.at)
    system.start[variable] = formula_value(value)


def _variable_set_by(assignment: Statement, system: System, known: Vocabulary) -> str:
    name, *rest = assignment.left or [assignment.equals]
    variable = known.spelling(name.rstrip("'")) + "'" * name.count("'")
    if rest or variable not in system.variables:
        message = (
            f"a reset can set only the variables: {', '.join(system.variables[:8])}. Put other values after a “;”."
        )
        raise Misreading(message, name.start_pos)
    return variable


def _with_hidden_time(system: System) -> set[str]:
    """cos(wt) is forcing, although wt would do as the name of a parameter."""
    defined = {*system.values, *system.definitions, *system.variables}
    waves = (node for formula in system.formulas for node in formula.walk() if node.text in ("sin", "cos"))
    terms = (term.text for wave in waves if wave.args for term in wave.args[0].args or wave.args if term.kind == "name")
    return {term for term in terms if re.fullmatch(r"\wt|pit", term) and defined.isdisjoint((term, "t"))}


def _warn_of_case(system: System) -> None:
    """In X' = y, Y' = -x the small letters are new parameters, which is unlikely to be meant."""
    names = {node.text for formula in system.formulas for node in formula.walk() if node.kind == "name"}
    for variable in sorted(set(system.variables) - names):
        if (twin := variable.swapcase()) in names and twin not in (
            *system.values,
            *system.variables,
            *system.definitions,
        ):
            system.warnings.append(f"{twin} is read as a parameter, and not as the variable {variable}: case matters.")
