"""How names are spelled, compared and displayed. α and alpha are one name, and so are k₁, k_1 and k1."""

import re
import unicodedata
from functools import lru_cache

_SMALL = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon "
    "phi chi psi omega"
)
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK = dict(zip(f"{_SMALL} {_CAPITAL}".split(), "αβγδεζηθικλμνξοπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", strict=True))

_TO_NAMES = str.maketrans({letter: name for name, letter in GREEK.items()} | {"ς": "sigma"})
_TO_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_PARTS = re.compile(r"(.*?)(?:_(.+?)|(\d+))?('*)", re.DOTALL)


def spelled(name: str) -> str:
    """The name as links and results give it: μ₁ is mu1."""
    return unicodedata.normalize("NFKC", name).translate(_TO_NAMES)


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """Equal for all the ways to write one name."""
    return re.sub(r"_(?=\d)", "", spelled(name))


def _parts(name: str) -> tuple[str, str, str]:
    """The stem, the subscript and the primes."""
    match = _PARTS.fullmatch(name)
    assert match
    stem, subscript, digits, primes = match.groups()
    return stem, subscript or digits or "", primes


def name_symbol(name: str) -> str:
    stem, subscript, primes = _parts(name)
    if subscript and not subscript.isdigit():
        subscript = "_" + GREEK.get(subscript, subscript)
    else:
        subscript = subscript.translate(_TO_SUBSCRIPTS)
    return GREEK.get(stem, stem) + subscript + "′" * len(primes)


def name_tex(name: str) -> str:
    stem, subscript, primes = _parts(name)
    return _word_tex(stem) + (f"_{{{_word_tex(subscript)}}}" if subscript else "") + primes


def _word_tex(word: str) -> str:
    if word == "inf":
        return r"\infty"
    if word in GREEK:
        return {"epsilon": r"\varepsilon", "omicron": "o"}.get(word, "\\" + word)
    safe = re.sub(r"\W", "", word).replace("_", r"\_")
    return safe if len(word) == 1 or word.isdigit() else rf"\mathrm{{{safe}}}"
