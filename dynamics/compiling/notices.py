"""What the user is told about compiling. Each notice goes to standard error, once."""

import sys

_given: set[str] = set()
_is_quiet = False


def notify(message: str) -> None:
    if not _is_quiet and message not in _given:
        _given.add(message)
        print(message, file=sys.stderr, flush=True)


def stay_quiet() -> None:
    """For a process whose parent does the talking."""
    global _is_quiet
    _is_quiet = True
