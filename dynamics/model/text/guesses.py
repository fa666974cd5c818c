"""Where a typed text could be read in another way. Each guess comes with the text that has the other reading."""

import re
from collections.abc import Callable, Iterator
from itertools import islice

from dynamics.model.model import Guess
from dynamics.model.names import GREEK, name_key, name_symbol
from dynamics.model.text.functions import built_in_name
from dynamics.model.text.syntax import Node
from dynamics.model.text.system import System

LIST_MARK = r"\d{1,2}[.)](?=[ \t])|\(\d{1,2}\)(?=[ \t])|[a-h]\)(?=[ \t])"
_LONG_UNIT = (
    r"[munpkµμ](?:V|A|S|F|M|s|m|g|L|l|N|J|Pa|Hz|Ω|mol)|cm|Hz|Pa|mol|rad|Ω|°C?|%"
    r"|sec|min|hrs?|hours?|days?|weeks?|yrs?|years?"
)
_UNIT = rf"(?:{_LONG_UNIT}|[msgVANKMLJWhdS])(?:\^?\(?[-−⁻]?[1-3¹²³]\)?)?"
UNITS = rf"(?:(?:1? ?/ ?|per )?{_UNIT})(?:[ /·*]{{1,3}}{_UNIT}){{0,3}}"
_LOOKALIKES = dict(zip("аеорсухкіѕјАВЕКМНОРСТХУΑΒΕΖΗΙΚΜΝΟΡΤΧο", "aeopcyxkisjABEKMHOPCTXYABEZHIKMNOPTXo", strict=True))
_WORD = r"[^\W\d_]\w{0,63}"
_GAP = r"[ \t]{0,80}"
_MOST_GUESSES = 8  # that are shown, which are as many as anyone reads


def guesses_in(text: str, system: System, *, has_marks: bool) -> tuple[Guess, ...]:
    """`text` is as it was given, and `system` is what was read from it, with any list marks and indices or without."""
    reader = _Guesser(text, system)
    finders = (
        *((reader.list_marks, reader.indices) if has_marks else ()),
        *(reader.equation_numbers, reader.units, reader.lookalikes),
        *(reader.other_time, reader.names, reader.constants, reader.split_names, reader.powers_of_ten),
    )
    found = (guess for finder in finders for guess in finder())
    return tuple({guess.message: guess for guess in islice(found, _MOST_GUESSES)}.values())


class _Guesser:
    def __init__(self, text: str, system: System) -> None:
        self._text, self._system = text, system
        # With the comments blanked, so that places are the same.
        self._code = re.sub(r"(?:#|^[ \t]{0,80}%|(?<=\s)(?:%|//)(?= {0,9}[^\W\d]{3})).*", _blank, text, flags=re.M)
        self._nodes = [node for formula in system.formulas for node in formula.walk()]
        self._variables = [name for name in system.variables if "'" not in name]
        defined = {*system.values, *system.definitions, *system.variables, "t"}
        defined |= {argument for definition in system.definitions.values() for argument in definition.arguments}
        self._free = {node.text: node for node in self._nodes if node.kind == "name" and node.text not in defined}
        self._explained: set[str] = set()  # words that have a guess already

    def _matches(self, pattern: str) -> list[re.Match[str]]:
        return list(re.finditer(pattern, self._code, re.MULTILINE))

    def _with(self, matches: list[re.Match[str]], replacement: Callable[[re.Match[str]], str]) -> str:
        pieces, done = list[str](), 0
        for match in matches:
            pieces += self._text[done : match.start()], replacement(match)
            done = match.end()
        return "".join(pieces) + self._text[done:]

    def _with_word(self, word: str, other: str) -> str:
        return self._with(self._matches(rf"(?<![^\W\d])(?<!\\){re.escape(word)}(?!\w)"), lambda _: other)

    def _with_slider(self, word: str) -> str:
        return f"{self._text.rstrip()}\n{word} = 1"

    def list_marks(self) -> Iterator[Guess]:
        lines = self._matches(r"^.{0,400}?(?:'|′|\\dot|/ ?dt|\u0307|[ẋẏż]).{0,400}?=")
        marks = self._matches(rf"^[ \t]{{0,80}}(?:{LIST_MARK})[ \t]{{0,9}}(?=.{{0,400}}=)")
        for pattern in (r"[-–−][ \t]", r"\([a-h]\)[ \t]"):
            own = self._matches(rf"^[ \t]{{0,80}}{pattern}(?=.{{0,400}}=)")
            marks = marks or (own if len(own) >= max(len(lines), 2) else [])
        if marks:
            message = f"“{marks[-1][0].strip()}” at the start of a line is read as a factor, and not as a list mark."
            yield Guess(message, "Remove the marks", self._with(marks, lambda _: ""))

    def equation_numbers(self) -> Iterator[Guess]:
        label = r"\((?:\d{1,2}(?:\.\d{1,2}){0,2}|\d{1,2}\.\d{1,2}[a-d])\)"
        pattern = rf"(?<=[\w)\]}}²³]){_GAP}[ \t]{label}(?={_GAP}(?:$|\\\\))"
        numbers = [one for one in self._matches(pattern) if not _follows_function(one)]
        if numbers:
            message = f"{numbers[0][0].strip()} at the end of a line is read as a factor, and not as its number."
            yield Guess(message, "Remove the numbers", self._with(numbers, lambda _: ""))

    def units(self) -> Iterator[Guess]:
        value = r"[-−+]?[\d.]{1,30}(?:[eE][-+]?\d+)?"
        pattern = rf"(?:^|(?<=[;,]))({_GAP}({_WORD}){_GAP}={_GAP}{value}){_GAP}({UNITS}){_GAP}(?=$|[;,])"
        found = [one for one in self._matches(pattern) if self._is_unit(one)]
        if found:
            self._explained |= {word for one in found for word in re.findall(_WORD, one[3])}
            message = f"In {found[0][0].strip()}, “{found[0][3]}” is read as part of the formula, and not as a unit."
            yield Guess(message, "Drop the units", self._with(found, lambda one: one[1]))

    def _is_unit(self, match: re.Match[str]) -> bool:
        """One letter that the text uses elsewhere is more likely a name, but for metres and seconds."""
        rest = self._code[: match.start()] + self._code[match.end() :]
        words = re.findall(r"[^\W\d_]+", match[3])
        is_given = all(word in self._system.values or word in self._system.variables for word in words)
        is_spaced = match.start(3) > match.end(1)
        is_foreign = any(len(word) > 1 or not re.search(word, rest) for word in words)
        return (is_foreign and not is_given) or (is_spaced and match[3] in ("m", "s", "m/s"))

    def indices(self) -> Iterator[Guess]:
        def is_index(match: re.Match[str]) -> bool:
            is_function = built_in_name(name_key(match[1])) or name_key(match[1]) in self._system.definitions
            return not is_function and not any(
                match[1].endswith(word) for word in ("sin", "cos", "exp", "sqrt", "ln", "then", "else")
            )

        found = list(filter(is_index, self._matches(rf"(?<![\w\\])({_WORD})[(\[](\d{{1,2}})[)\]](?![ \t]{{0,9}}:?=)")))
        if found:
            name, index = found[0].groups()
            self._explained |= {one[1] for one in found}
            message = f"{found[0][0]} is read as {name} times {index}, and not as an item of a vector."
            yield Guess(message, f"Read it as {name}{index}", self._with(found, lambda one: one[1] + one[2]))

    def lookalikes(self) -> Iterator[Guess]:
        words = dict.fromkeys(match[0] for match in self._matches(_WORD))
        letters = set(self._code)
        for word in words:
            foreign = [one for one in word if one in _LOOKALIKES and (_LOOKALIKES[one] in letters or word[1:])]
            latin = word.translate(str.maketrans(_LOOKALIKES))
            if foreign and latin.isascii() and (latin in words or re.search("[A-Za-z]", word) or latin in letters):
                self._explained.add(word)
                message = (
                    f"{word} has a letter of another alphabet, U+{ord(foreign[0]):04X}, so it is not read as {latin}."
                )
                rewritten = self._with(self._matches(f"[{''.join(_LOOKALIKES)}]"), lambda one: _LOOKALIKES[one[0]])
                yield Guess(message, "Use Latin letters", rewritten)

    def other_time(self) -> Iterator[Guess]:
        below = self._matches(r"(?:/|\} ?\{) ?(?:d|∂|\\partial|\\mathrm ?\{d\}) ?(τ|\\?tau|[sTξ]|\\xi)(?!\w)")
        name = name_key(below[0][1].removeprefix("\\")) if below else ""
        if name in self._free and not any(node.text == "t" or node.kind == "delayed" for node in self._nodes):
            self._explained.add(name)
            spelled = rf"(?:\\?{name}|{GREEK.get(name, name)})(?!\w)"
            rewritten = self._with(self._matches(rf"(?:(?<![^\W\d])|(?<=d)|(?=\\)){spelled}"), lambda _: "t")
            symbol = name_symbol(name)
            yield Guess(
                f"In the formulas {symbol} is read as a parameter, and not as the time.", "Call it t", rewritten
            )

    def names(self) -> Iterator[Guess]:
        """Of the parameters that are given no value."""
        variables = "|".join(map(re.escape, self._variables))
        for word in (word for word in self._free if word not in self._explained and word in self._code):
            if match := re.fullmatch(rf"([^_]+_[^\W\d_])((?:{variables})+)", word):
                other, fault = f"{match[1]} {match[2]}", "a subscript of one letter, as TeX has it"
            elif word.rstrip("0123456789") not in GREEK and re.search(rf"^[^_]*?(?:{variables})[2-9](?!\d)", word):
                other, fault = re.sub(rf"({variables})([2-9])", r"\1^\2 ", word).strip(), "a power"
            elif self._hides_time(word):
                other, fault = f"{word[:-1]} t", "the time"
            else:
                continue
            message = f"{word} is read as one parameter, and not as {other}, with {fault}."
            yield Guess(message, f"Read it as {other}", self._with_word(word, other))

    def _hides_time(self, word: str) -> bool:
        head = word.removesuffix("t")
        if head == word or "t" in self._system.values:
            return False
        inner = (node.args[-1] for node in self._nodes if node.kind in ("call", "power") and node.args)
        is_inside = any(one.text == word for argument in inner for one in argument.walk())
        return head in (*self._system.values, *self._free) or (len(head) == 1 and (head.islower() or is_inside))

    def constants(self) -> Iterator[Guess]:
        bases = {id(node.args[0]) for node in self._nodes if node.kind == "power"}
        if "e" in self._free and any(_is_e(node) and id(node) not in bases for node in self._nodes):
            message = "e is read as 2.718…, and not as a parameter. If that is meant, write exp(1)."
            yield Guess(message, "Make e a slider", self._with_slider("e"))
        if re.search(r"'\[t\]", self._code):
            for word, other in (("E", "e"), ("Pi", "pi")):
                if word in self._free:
                    message = f"{word} is read as a parameter, and not as Mathematica's constant."
                    yield Guess(message, f"Read it as {other}", self._with_word(word, other))

    def split_names(self) -> Iterator[Guess]:
        writes_products = re.search(r"(?<![*^])\*(?!\*)", self._code)
        for word, factors in self._system.products.items():
            is_doubtful = writes_products or len(set(factors)) < len(factors)
            is_plain = any(map(built_in_name, factors)) or not word.isascii() or factors[-1] in ("t", "e")
            if is_doubtful and not is_plain and word not in self._explained:
                message = f"{word} is read as the product {'*'.join(factors)}, and not as one name."
                yield Guess(message, f"Make {word} a slider", self._with_slider(word))

    def powers_of_ten(self) -> Iterator[Guess]:
        if found := self._matches(r"(?<![\w.^])10[-−](\d{1,2})(?![\w.(*/^]| ?[^\W\d])"):
            message = f"{found[0][0]} is read as a difference, and not as a power of ten."
            yield Guess(message, f"Read it as 10^-{found[0][1]}", self._with(found, lambda one: f"10^(-{one[1]})"))


def _blank(match: re.Match[str]) -> str:
    return " " * len(match[0])


def _is_e(node: Node) -> bool:
    return node.kind == "name" and node.text == "e"


def _follows_function(match: re.Match[str]) -> bool:
    word = re.search(r"[A-Za-z]\w*$", match.string[max(match.start() - 12, 0) : match.start()])
    return bool(word and (built_in_name(word[0]) or word[0] in ("else", "then")))
