"""Decide what each name in a typed formula is: a function, a delayed state, one name, or a product of names."""

from collections.abc import Collection, Sequence

from lark import Token

from dynamics.model import limits
from dynamics.model.names import name_key
from dynamics.model.text.functions import built_in_name
from dynamics.model.text.parser import DECIMAL_COMMA, TOO_MANY_SYMBOLS, is_decimal_comma, retyped, token
from dynamics.model.text.statements import VALUE_ENDS
from dynamics.model.text.syntax import INVERSE_OR_POWER, Misreading
from dynamics.model.text.vocabulary import ONE_LETTER, WITHOUT_BRACKETS, Vocabulary

_VALUE_STARTS = ("NAME", "RATE", "OPEN")


def resolve(tokens: Sequence[Token], known: Vocabulary, arguments: Collection[str] = ()) -> list[Token]:
    """The tokens as the grammar wants them. `arguments` are the keys of the names local to a function."""
    split: list[Token] = []
    readings: dict[tuple[str, bool], list[str]] = {}
    for index, current in enumerate(tokens):
        known.symbols += 1 + (index > 0 and tokens[index - 1].type in VALUE_ENDS and current.type in _VALUE_STARTS)
        if known.symbols > limits.SYMBOLS:
            raise Misreading(TOO_MANY_SYMBOLS, current.start_pos)
        if current.type not in ("NAME", "RATE"):
            split.append(current)
            continue
        word, following = current.rstrip("'"), [after.type for after in tokens[index + 1 : index + 3]]
        before_bracket = following[:1] == ["OPEN"]
        if following[:1] == ["POWER"] and following[1:] != ["NUMBER"]:
            factors = known.factors_of_base(word, arguments, current.start_pos)
        elif not (factors := readings.get((word, before_bracket), [])):
            factors = readings[word, before_bracket] = known.factors(word, before_bracket, arguments, current.start_pos)
        if factors[1:]:
            known.products[word] = factors
        known.symbols += 2 * (len(factors) - 1)
        at = current.start_pos or 0
        for factor in factors:
            split.append(token("NAME", factor, at, at := at + len(factor)))
        split[-1] = token(current.type, split[-1] + current[len(word) :], split[-1].start_pos, current.end_pos)
    return _with_bars_and_choices(_with_brackets(_classified(split, known, arguments)))


def _classified(tokens: list[Token], known: Vocabulary, local: Collection[str]) -> list[Token]:
    result: list[Token] = []
    has_time = not known.defines("t") and "t" not in local
    index = 0
    while index < len(tokens):
        current, following = tokens[index], tokens[index + 1 : index + 4]
        index += 1
        if current.type in ("NAME", "RATE"):
            word = current.rstrip("'")
            key, kind = name_key(word), current.type
            is_value = key in local or key in known.variables or key in known.values
            opens = bool(following) and following[0].type == "OPEN"
            if kind == "NAME" and not is_value and key not in known.functions and (name := built_in_name(key)):
                if opens or WITHOUT_BRACKETS.fullmatch(key):
                    _check_commas(tokens, index, name)
                    result.append(retyped(current, "FUNCTION", name))
                    continue
            elif key in known.functions and not is_value:
                kind = "FUNCTION"
            elif opens and is_value and has_time and following[1:] == ["t", ")"]:
                index += 3
            elif opens and is_value and has_time and following[1:2] == ["t"] and kind == "NAME":
                kind = "DELAYED"
            elif opens and not is_value and following[0].start_pos == current.end_pos:
                _check_unknown_function(current, following, known)
            current = retyped(current, kind, known.spelling(word) + current[len(word) :])
        result.append(current)
    return result


def _closing(tokens: Sequence[Token], opening: int) -> tuple[int, list[int]]:
    """Where the bracket at `opening` closes, and the commas directly inside it."""
    depth, commas = 0, list[int]()
    for index in range(opening, len(tokens)):
        depth += (tokens[index].type == "OPEN") - (tokens[index].type == "CLOSE")
        if depth == 0:
            return index, commas
        if depth == 1 and tokens[index].type == "COMMA":
            commas.append(index)
    return len(tokens) - 1, commas


def _check_commas(tokens: list[Token], opening: int, name: str) -> None:
    commas = _closing(tokens, opening)[1]
    if len(commas) > (2 if name == "if" else 1 if name in ("min", "max", "mod", "pow", "atan2", "hypot") else 0):
        for index in commas:
            if is_decimal_comma(tokens, index):
                raise Misreading(DECIMAL_COMMA, tokens[index].start_pos)


def _check_unknown_function(name: Token, following: list[Token], known: Vocabulary) -> None:
    """r(1 - x) is a product, but f(x) and sigmoid(2x) look like calls."""
    lone_argument = len(following) == 3 and following[1].type == "NAME" and following[2].type in ("CLOSE", "COMMA")
    is_letter = ONE_LETTER.fullmatch(name_key(name.partition("_")[0]).rstrip("0123456789"))
    if lone_argument and following[1] == "t" and not known.defines("t"):
        message = f"{name}(t) depends on the time, but is not defined. Define it, as in {name}(t) = cos(t)."
        raise Misreading(message, following[1].start_pos)
    if lone_argument and (not is_letter or name in "fghFGH" or name.endswith("_inf") or following[2].type == "COMMA"):
        message = f"there is no function {name}. Define it, as in {name}(u) = u^2, or write {name}*(…) for a product."
        raise Misreading(message, name.start_pos)
    if lone_argument or name in "fFH" or (not is_letter and len(name) > 2):
        known.warnings[name_key(name)] = f"{name} is no function, so it is read as a parameter times the bracket."


def _with_brackets(tokens: list[Token]) -> list[Token]:
    """sin 2x becomes sin(2x), and sin² x becomes sin²(x)."""

    def kind(index: int) -> str:
        return tokens[index].type if index < len(tokens) else ""

    def after_power(index: int) -> int:
        if kind(index) != "POWER":
            return index
        return (_closing(tokens, index + 1)[0] if kind(index + 1) == "OPEN" else index + 1) + 1

    opens, closes = set(), set()
    for index, current in enumerate(tokens):
        if current.type == "FUNCTION" and kind(index + 1) == "POWER" and kind(index + 2) == "SIGN":
            raise Misreading(INVERSE_OR_POWER.format(current), tokens[index + 2].start_pos)
        if current.type != "FUNCTION" or kind(start := after_power(index + 1)) not in ("NUMBER", "NAME", "RATE"):
            continue
        is_root = current in ("sqrt", "cbrt")
        has_multiple = kind(start) == "NUMBER" and kind(start + 1) == "NAME" and not is_root
        end = min(after_power(start + 1 + has_multiple), len(tokens))
        goes_on = kind(end) in ("NAME", "RATE", "OPEN") or (
            tokens[end : end + 1] == ["/"] and kind(end + 1) == "NUMBER"
        )
        if goes_on and not (is_root and (kind(end) == "TIMES" or tokens[end].start_pos != tokens[end - 1].end_pos)):
            raise Misreading(f"it is unclear where the argument of {current} ends: add brackets.", current.start_pos)
        opens.add(start)
        closes.add(end - 1)
    result = []
    for index, current in enumerate(tokens):
        result += [token("OPEN", "(", current.start_pos)] if index in opens else []
        result += [current, token("CLOSE", ")", current.end_pos)] if index in closes else [current]
    return result


def _with_bars_and_choices(tokens: list[Token]) -> list[Token]:
    """Tell opening bars from closing ones, and the three ways to write "if" from each other."""
    result: list[Token] = []
    open_bars = 0
    bracketed_then_ends = set()
    for index, current in enumerate(tokens):
        opens = index + 1 < len(tokens) and tokens[index + 1].type == "OPEN"
        if current.type == "BAR" and open_bars and result[-1].type in VALUE_ENDS:
            current = retyped(current, "CLOSING_BAR")
        elif current.type == "IF" and opens and _closing(tokens, index + 1)[1]:
            current = retyped(current, "FUNCTION")
        elif current.type == "THEN" and opens:
            bracketed_then_ends.add(_closing(tokens, index + 1)[0])
        elif current.type == "ELSE" and opens and index - 1 in bracketed_then_ends:
            current = retyped(current, "ELSE_GROUP")
        open_bars += (current.type == "BAR") - (current.type == "CLOSING_BAR")
        result.append(current)
    return result
