"""The process in which tree-sitter parses a script. It reads the text, and writes the nodes, parents first.

On bad text its recovery from errors can take minutes, and a grammar's scanner can loop or crash. It runs as a plain
file, which starts in a few hundredths of a second.
"""

import importlib
import json
import sys

from tree_sitter import Language, Parser

from dynamics.processes import limit_this_process

_PROCESSOR_SECONDS = 1  # the longest script allowed takes a tenth of this, if it is sound
_MOST_BYTES = 500_000_000  # a grammar that loops can take any amount


def main(grammar: str) -> None:
    limit_this_process(_MOST_BYTES, _PROCESSOR_SECONDS)
    parser = Parser(Language(importlib.import_module(grammar).language()))
    waiting, rows = [(parser.parse(sys.stdin.buffer.read()).root_node, -1)], list[tuple[object, ...]]()
    while waiting:
        node, parent = waiting.pop()
        waiting.extend((child, len(rows)) for child in reversed(node.children))
        rows.append((parent, node.type, node.is_named, node.is_error or node.is_missing, *node.byte_range))
    sys.stdout.write(json.dumps(rows))


if __name__ == "__main__":
    main(sys.argv[1])
