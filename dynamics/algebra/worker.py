"""The algebra's own process. It reads a Task, and writes each result as soon as it has it."""

import math
import os
import pickle
import sys

from dynamics.algebra.messages import Done, Look, Sample
from dynamics.processes import limit_this_process

_NICENESS = 4  # portraits come first, but a busy server still leaves it a share
_SPARE_SECONDS = 2  # of processor time, which ends it even if its job has been killed
_LONGEST = 10**6  # seconds, for a job with no limit


def main(most_bytes: int, seconds: float) -> None:
    limit_this_process(most_bytes, math.ceil(min(seconds, _LONGEST)) + _SPARE_SECONDS, _NICENESS)
    from dynamics.algebra.derivation import derive

    # FLINT prints its last words, which must not be taken for a message.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def tell(message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    def ask(look: Look) -> list[Sample]:
        tell(look)
        return pickle.load(sys.stdin.buffer)

    derive(pickle.load(sys.stdin.buffer), tell, ask)
    tell(Done())


if __name__ == "__main__":
    main(int(sys.argv[1]), float(sys.argv[2]))
