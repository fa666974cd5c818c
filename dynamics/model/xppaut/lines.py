"""Sort the lines of an XPPAUT file by what they declare. Formulas stay unparsed until they are needed."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from dynamics.model import limits
from dynamics.model.text.constants import PLAIN_NUMBER, TOO_LARGE
from dynamics.model.text.parser import DECIMAL_COMMA
from dynamics.model.text.refusals import ARRAYS, INTEGRAL, MAP
from dynamics.model.text.source import Source
from dynamics.model.text.syntax import Misreading

NAME = r"[^\W\d_]\w{0,63}"

_ONLY_IN_XPPAUT = re.compile(
    r"""(?:^|;)[ \t]{0,200}(?:
        (?:p|pa|par\w{0,9}|i|ini\w{0,9}|n|num\w{0,9}|a|aux\w{0,9})[ \t]{1,80}[a-z0-9_.]{1,64}[ \t]{0,80}=
      | (?:par|params?|wiener|markov|table|global|bn?dry)[ \t]{1,80}\w(?![^\n]{0,80}')
      | set[ \t]{1,80}\w{1,64}[ \t]{0,80}\{
      | @[ \t]{0,80}\w | !\w{1,64}[ \t]{0,80}= | (?:done|d)[ \t]{0,80}$ | " | w[ ]\w{1,64}$
    )""",
    re.IGNORECASE | re.MULTILINE | re.VERBOSE,
)
_EQUATION = re.compile(rf"(?:({NAME}) ?'|d({NAME}) ?/ ?dt) ?=", re.IGNORECASE)
_DEFINITION = re.compile(rf"!? ?({NAME}) ?(?:\(([^()=]*)\))? ?=")
_COMMAND = re.compile(r"@|([a-z]\w*)( |$)", re.IGNORECASE)
_ASSIGNMENT = re.compile(rf"({NAME})(?: ?= ?([^ ,]*))?[ ,]*")
_KNOWN_COMMAND = re.compile(r"(?:[@abgimnoptvw]|s[eop]|ex)\w*(?: |$)", re.IGNORECASE)
_NO_EFFECT = ("b", "o")  # bdry, only, options
_UNSUPPORTED = {"t": "a table", "m": "a Markov chain", "so": "an algebraic equation", "sp": "a network function"}


@dataclass(frozen=True)
class Formula:
    name: str
    arguments: tuple[str, ...]
    text: str
    at: int  # of the text
    name_at: int


@dataclass
class Declarations:
    """Everything is keyed by the lower-case name."""

    equations: dict[str, Formula] = field(default_factory=dict)
    formulas: dict[str, Formula] = field(default_factory=dict)
    parameters: dict[str, tuple[str, str]] = field(default_factory=dict)  # the name as spelled, and the value
    starts: dict[str, float] = field(default_factory=dict)
    options: dict[str, str] = field(default_factory=dict)
    sets: dict[str, dict[str, str]] = field(default_factory=dict)
    quantities: dict[str, Formula] = field(default_factory=dict)  # of `aux` lines
    histories: list[str] = field(default_factory=list)  # the variables whose past is given as a formula
    events: list[Formula] = field(default_factory=list)  # what follows each `global`
    folded: list[str] = field(default_factory=list)
    noise: set[str] = field(default_factory=set)
    unsupported: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def check_new(self, name: str, at: int) -> str:
        if any(name.lower() in table for table in (self.equations, self.formulas, self.parameters)):
            raise Misreading(f"{name} is defined twice. Names in an XPPAUT file ignore case.", at)
        return name.lower()


def is_xppaut(source: Source) -> bool:
    return bool(_ONLY_IN_XPPAUT.search(source.sub(r"#.*", "").text))


def without_comments(source: Source) -> Source:
    source = source.sub(r"[^\S\n]{2,}|[^\S\n ]", " ").sub(r'^ ?(?:%(?! ?\[)|").*|#.*', "")
    return source.sub("[−–]", "-").sub("[’′]", "'").sub(r"\\ ?\n ?", "")


def read_declarations(source: Source, *, is_lenient: bool = False) -> Declarations:
    """XPPAUT itself `is_lenient`: it skips a line that it does not know, and any tail of a command's word."""
    found = Declarations()
    for count, match in enumerate(re.finditer(r"[^\s;](?:\{[^{}\n]*\}|[^\n;])*", source.text)):
        line, at = match[0].rstrip(), match.start()
        if count > limits.STATEMENTS:
            raise Misreading(f"the file is too long: the limit is {limits.STATEMENTS:,} statements.", at)
        if re.fullmatch(r"d|don\w*( .*)?", line, re.IGNORECASE):
            break
        if not (is_lenient and _read_loosely(line, at, found)):
            _read_line(line, at, found)
    return found


def _read_loosely(line: str, at: int, found: Declarations) -> bool:
    """Whether it was one of the lines that only XPPAUT's leniency allows."""
    if "=" not in line and "[" not in line and not _KNOWN_COMMAND.match(line):
        found.warnings.append(f"“{line[:40]}” is no XPPAUT command, and is skipped.")
        return True
    if not (match := re.match(r"([pni])[^ =('/]{0,20} (?=[^ =])", line, re.IGNORECASE)):
        return False
    values = line[match.end() :]
    for start in re.finditer(rf"({NAME}) ?\(0\) ?=[^ ,]*", values):
        # To XPPAUT this is a parameter of that odd name, which nothing can use.
        found.warnings.append(f"{start[0][:40]} among the parameters has no effect, as in XPPAUT.")
        values = values.replace(start[0], " " * len(start[0]))
    _read_command(match[1].lower(), values, at + match.end(), found)
    return True


def _read_line(line: str, at: int, found: Declarations) -> None:
    if match := _EQUATION.match(line):
        name = match[1] or match[2]
        found.equations[found.check_new(name, at)] = Formula(name, (), line[match.end() :], at + match.end(), at)
    elif match := _DEFINITION.match(line):
        _read_definition(match, line[match.end() :], at, found)
    elif match := _COMMAND.match(line):
        _read_command((match[1] or "@").lower(), line[match.end() :], at + match.end(), found)
    elif re.match(r"[\w% ]{0,80}\[", line):
        raise Misreading(ARRAYS, at)
    elif not re.match(r"0 ?=", line):
        raise Misreading("expected an equation such as x'=y, a definition, or a line such as par a=1.", at)


def _read_definition(match: re.Match[str], text: str, at: int, found: Declarations) -> None:
    name, inside = match[1], (match[2] or "").replace(" ", "").lower()
    arguments = tuple(inside.split(",")) if inside else ()
    if inside == "0":
        if PLAIN_NUMBER.fullmatch(text.strip()) and math.isfinite(float(text)):
            found.starts[name.lower()] = float(text)
        else:
            found.histories.append(name)
    elif inside == "t+1":
        raise Misreading(MAP, at)
    elif inside == "t" and re.search(r"\bint ?[\[{]", text, re.IGNORECASE):
        raise Misreading(INTEGRAL, at)
    elif not all(re.fullmatch(NAME, argument) for argument in arguments):
        raise Misreading("expected the names of the function's arguments.", at + match.start(2))
    else:
        found.formulas[found.check_new(name, at)] = Formula(name, arguments, text, at + match.end(), at)


def _read_command(word: str, rest: str, at: int, found: Declarations) -> None:
    """XPPAUT goes by a command's first letter or two."""
    if word == "@":
        found.options |= _loose_assignments(rest)
        found.folded += re.findall(rf"\bfold ?= ?({NAME})", rest.lower())
    elif word[0] == "a":
        _read_quantity(rest, at, found)
    elif word.startswith("se"):
        name, _, body = rest.partition("{")
        if len(found.sets) < limits.PRESETS:
            found.sets[name.strip()[:64]] = _loose_assignments(body)
    elif word[0] in "pn":
        _read_values(rest, at, found, are_sliders=word[0] == "p")
    elif word[0] == "i":
        found.starts |= {name.lower(): float(value) for name, value, _ in _assignments(rest, at, found)}
    elif word[0] == "w":
        found.noise |= set(re.findall(NAME, rest.lower()))
    elif word[0] == "g":
        found.events.append(Formula("global", (), rest, at, at))
    elif word.startswith("ex"):
        found.warnings.append("What the file exports to a compiled library is left out: only its formulas are read.")
    elif what := _UNSUPPORTED.get(word[0]) or _UNSUPPORTED.get(word[:2]):
        found.unsupported[re.split(r"\W", rest.lower())[0]] = what
    elif word[0] == "v":
        raise Misreading(INTEGRAL, at)
    elif not word.startswith(_NO_EFFECT):
        raise Misreading(
            f"“{word[:30]}” is no XPPAUT command. Expected one such as par, init or aux.", at - len(word) - 1
        )


def _read_values(text: str, at: int, found: Declarations, *, are_sliders: bool) -> None:
    for name, value, place in _assignments(text, at, found):
        if are_sliders:
            found.parameters[found.check_new(name, place)] = name, value
        else:
            found.formulas[found.check_new(name, place)] = Formula(name, (), value, place, place)


def _read_quantity(text: str, at: int, found: Declarations) -> None:
    if match := re.match(r" ?([^\W\d_][\w.]{0,63}) ?=", text):
        name = match[1].replace(".", "_")
        found.quantities[name.lower()] = Formula(name, (), text[match.end() :], at + match.end(), at)


def _assignments(text: str, at: int, found: Declarations) -> Iterator[tuple[str, str, int]]:
    position = len(text) - len(text.lstrip(" ,"))
    while position < len(text):
        if not (match := _ASSIGNMENT.match(text, position)):
            if re.fullmatch(r"\d,\d", text[max(position - 2, 0) : position + 1]):
                raise Misreading(DECIMAL_COMMA, at + position - 1)
            raise Misreading("expected a name and a value, as in a=1.", at + position)
        name, value = match[1], "0" if match[2] is None else match[2]
        if not (number := PLAIN_NUMBER.match(value)):
            raise Misreading(f"expected a number as the value of {name}.", at + match.start(2))
        if not math.isfinite(float(number[0])) or len(number[0]) > limits.VALUE_CHARACTERS:
            raise Misreading(TOO_LARGE, at + match.start(2))
        if number[0] != value:
            found.warnings.append(f"{name}={value[:40]} is read as {number[0][:40]}, as XPPAUT reads it.")
        yield name, number[0], at + position
        position = match.end()


def _loose_assignments(text: str) -> dict[str, str]:
    pairs = re.findall(rf"\b({NAME}) ?= ?([+-]?[\d.]\d*(?:\.\d*)?(?:e[+-]?\d+)?|\w+)", text.lower())
    return {name: value.removesuffix(".") for name, value in pairs}
