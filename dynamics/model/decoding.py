"""The one place where a file's bytes become text."""

import codecs
import re

from dynamics.errors import InputError
from dynamics.model import limits

LARGEST_FILE = 4 * limits.CHARACTERS + 4

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def file_text(name: str, data: bytes) -> str:
    """An ending .ode marks the text as XPPAUT's, even if nothing in it does."""
    text = decode(data)
    is_marked = re.search(r"(?im)^[ \t]*done\b", text) or not name.lower().endswith(".ode")
    return text if is_marked else text.rstrip("\x1a") + "\ndone"


def decode(data: bytes) -> str:
    """Read UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or a legacy code page.

    Code pages agree on ASCII, which is all that XPPAUT allows outside comments, so Windows-1252 serves for any.
    """
    if len(data) > LARGEST_FILE:
        raise InputError(f"The file is too long: the limit is {limits.CHARACTERS:,} characters.", key="eq")
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    zeros = [data[start::4].count(0) for start in range(4)]
    if sum(zeros) > len(data) / 4 and b"\0" in data.rstrip(b"\0"):
        width = 32 if sum(zeros) > 0.6 * len(data) else 16
        return data.decode(f"utf-{width}-{'be' if zeros[0] > zeros[3] else 'le'}", "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")
