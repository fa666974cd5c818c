"""The names that a typed text defines, and how any other name is read: xy is a product, Iapp is one parameter."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from dynamics.model import limits
from dynamics.model.names import GREEK, name_key, spelled
from dynamics.model.text.functions import built_in_name
from dynamics.model.text.syntax import Misreading

TOO_MANY_VARIABLES = f"there are {{}} variables: the limit is {limits.VARIABLES}."
TOO_MANY_PARAMETERS = f"there are too many parameters: the limit is {limits.PARAMETERS}."
ONE_LETTER = re.compile(rf"(?:{'|'.join(GREEK)}|[^\W\d_])(?:_\d+)?")
WITHOUT_BRACKETS = re.compile(r"(a|arc)?(sin|cos|tan|cot|sec|csc)h?|exp|ln|log|log10|sqrt|cbrt|abs")
_GREEK_LETTER = re.compile(rf"[{''.join(GREEK.values())}](_\d+)?")


@dataclass
class Vocabulary:
    """The sets hold keys, and `spellings` gives each key's first spelling."""

    variables: set[str] = field(default_factory=set)
    values: set[str] = field(default_factory=set)
    functions: set[str] = field(default_factory=set)
    spellings: dict[str, str] = field(default_factory=dict)
    warnings: dict[str, str] = field(default_factory=dict)
    with_time: set[str] = field(default_factory=set)  # words such as wt, whose last letter is the time
    products: dict[str, list[str]] = field(default_factory=dict)  # words that were split
    symbols: int = 0  # read so far
    _new: set[str] = field(default_factory=set)
    _steps: int = 0

    def spelling(self, name: str) -> str:
        return self.spellings.get(name_key(name)) or self.spellings.setdefault(name_key(name), spelled(name))

    def defines(self, key: str) -> bool:
        return key in self.variables or key in self.values or key in self.functions

    def factors(self, word: str, before_bracket: bool, local: Collection[str], at: int | None) -> list[str]:
        """The names that a word is the product of, or the word alone. `local` holds a function's arguments."""
        key = name_key(word)
        if self.defines(key) or key in local or ONE_LETTER.fullmatch(word) or key.rstrip("0123456789") in GREEK:
            return [word]
        if built_in_name(key) and (before_bracket or WITHOUT_BRACKETS.fullmatch(key)):
            return [word]
        if word in self.with_time:
            return [word[:-1], "t"]
        states = self.variables | set(local)

        def is_known(piece: str, rest: str) -> bool:
            piece_key = name_key(piece)
            if piece_key in self.functions or (built_in_name(piece_key) and not self.defines(piece_key)):
                return (
                    bool(WITHOUT_BRACKETS.fullmatch(piece_key) and name_key(rest) in states) if rest else before_bracket
                )
            return self.defines(piece_key) or piece_key in local or bool(_GREEK_LETTER.fullmatch(piece))

        def is_letter_or_state(piece: str, rest: str) -> bool:
            return bool(ONE_LETTER.fullmatch(piece)) if piece + rest == word else name_key(piece) in states

        readings = self._readings(word, is_known, at) or self._readings(word, is_letter_or_state, at)
        if len(readings) > 1:
            first, second = ("*".join(reading) for reading in readings)
            raise Misreading(f"{word} could be {first} or {second}: write it with * signs.", at)
        return readings[0] if readings else self._new_names(word, states, at)

    def factors_of_base(self, word: str, local: Collection[str], at: int | None) -> list[str]:
        """As `factors`, for a word before an exponent that is no number, as in xe^{-x}."""
        key = name_key(word)
        if word.endswith("e") and len(word) > 1 and not self.defines(key) and key not in local:
            factors = self.factors(word[:-1], False, local, at)
            if len(factors) > 1 or ONE_LETTER.fullmatch(factors[0]) or self.defines(key[:-1]):
                return [*factors, "e"]
        return self.factors(word, False, local, at)

    def _readings(self, word: str, is_factor: Callable[[str, str], bool], at: int | None) -> list[list[str]]:
        """Up to two ways to write the word as a row of factors. `is_factor` gets a piece and what follows it."""
        ways: dict[int, list[list[str]]] = {0: [[]]}
        for start in range(len(word)):
            for end in range(start + 1, len(word) + 1) if start in ways else ():
                self._steps += 1
                if word[end : end + 1] != "_" and is_factor(word[start:end], word[end:]):
                    ways[end] = (ways.get(end, []) + [[*way, word[start:end]] for way in ways[start]])[:2]
        if self._steps > limits.SPLITTING_STEPS:
            limit = f"the limit is {limits.SPLITTING_STEPS:,} steps"
            raise Misreading(f"too many long names may be products: {limit}. Write the * signs.", at)
        return ways.get(len(word), [])

    def _new_names(self, word: str, states: set[str], at: int | None) -> list[str]:
        key = name_key(word)
        if word.endswith("t") and (_GREEK_LETTER.fullmatch(word[:-1]) or word == "omegat"):
            return [word[:-1], "t"]
        self._new.add(key)
        if len(self._new) > limits.PARAMETERS:
            raise Misreading(TOO_MANY_PARAMETERS, at)
        if not key.endswith("max") and any(
            re.fullmatch(rf"[^_]+{re.escape(state)}|{re.escape(state)}\d", key) for state in states
        ):
            self.warnings[key] = f"{word} is read as one parameter. If it is a product or a power, write * or ^ in it."
        return [word]
