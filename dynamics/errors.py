"""The one error that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause, in words meant for the user.

    `key` is the link key at fault, such as "p.q" or "eq". `line` and `column` count from 1 in its text.
    """

    def __init__(
        self, message: str, *, key: str | None = None, line: int | None = None, column: int | None = None
    ) -> None:
        super().__init__(message)
        self.key = key
        self.line = line
        self.column = column
