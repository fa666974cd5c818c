"""A limit on the time that one job may take."""

import time

DEFAULT_SECONDS = 8.0


class Deadline:
    """Searches ask `passed()` between kernel calls, and return what they have once it is true."""

    def __init__(self, seconds: float = DEFAULT_SECONDS) -> None:
        self.seconds = seconds
        self._end = time.monotonic() + seconds
        self._noticed = False

    def passed(self) -> bool:
        self._noticed = self._noticed or time.monotonic() > self._end
        return self._noticed

    def warnings(self) -> list[str]:
        if not self._noticed:
            return []
        return [f"The time limit of {self.seconds:g} seconds ran out, so this result is incomplete."]
