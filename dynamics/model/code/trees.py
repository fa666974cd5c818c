"""What the readers that use tree-sitter share.

Its grammars serve editors, and get some precedences wrong, such as those of −x^2 in MATLAB and 2x^2 in Julia. So only
the structure is taken from them, and each row of operators is arranged afresh.
"""

import json
import re
import subprocess
import sys
from bisect import bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from dynamics.model.code.program import Code, CodeFault, Kind, make, name, unreadable
from dynamics.processes import child_environment

_WORKER = Path(__file__).with_name("tree_worker.py")
_MOST_SECONDS = 4  # on the clock; the worker has a tighter limit on its processor time
_REMARKS = ("comment", "line_comment", "block_comment", "line_continuation")
_ASSIGNED = re.compile(r"([^\W\d]\w{0,63})[ \t]{0,80}=(?!=)")


@dataclass(frozen=True, eq=False)
class Node:
    type: str
    is_named: bool
    is_error: bool  # or missing
    start_byte: int
    end_byte: int
    first_line: int
    last_line: int
    script: bytes
    children: list["Node"] = field(default_factory=list)


def root_of(text: str, grammar: str) -> Node:
    """`grammar` is the name of its package."""
    script = text.encode(errors="replace") + b"\n"
    line_starts = [0, *(match.end() for match in re.finditer(b"\n", script))]
    nodes: list[Node] = []
    for parent, kind, is_named, is_error, start, end in json.loads(_parsed(script, grammar)):
        first_line, last_line = bisect_right(line_starts, start), bisect_right(line_starts, end)
        nodes.append(Node(kind, is_named, is_error, start, end, first_line, last_line, script))
        if parent >= 0:
            nodes[parent].children.append(nodes[-1])
    return nodes[0]


def _parsed(script: bytes, grammar: str) -> bytes:
    command = [sys.executable, "-P", "-S", str(_WORKER), grammar]
    try:
        return subprocess.check_output(
            command, input=script, env=child_environment(), stderr=subprocess.DEVNULL, timeout=_MOST_SECONDS
        )
    except subprocess.SubprocessError:
        raise CodeFault("it has too many errors to be parsed within the limit on work.", 1) from None


def text_of(node: Node) -> str:
    return node.script[node.start_byte : node.end_byte].decode(errors="replace")


def line_of(node: Node) -> int:
    return node.first_line


def children_of(node: Node) -> list[Node]:
    return [child for child in node.children if child.type not in _REMARKS]


def parts_of(node: Node) -> list[Node]:
    """Without punctuation and keywords."""
    return [child for child in children_of(node) if child.is_named]


def in_words(node: Node) -> str:
    return "this syntax" if node.is_error else f"this {node.type.replace('_', ' ')}"


def block_of(nodes: Iterable[Node], line: int, lower: Callable[[Node], Code]) -> Code:
    """A statement that cannot be read spoils only what it assigns. An error may be the tail of the one before it."""
    statements: list[Code] = []
    before: Node | None = None
    for node in nodes:
        try:
            statements.append(lower(node))
        except CodeFault as fault:
            is_tail = before and node.is_error and before.last_line == node.first_line
            text = (text_of(before) + " " if before and is_tail else "") + text_of(node)
            targets = (name(word, line_of(node)) for word in _ASSIGNED.findall(text))
            statements.append(unreadable(str(fault), fault.line or line_of(node), *targets))
        before = node
    return make(Kind.BLOCK, line, *statements)


def check_whole(node: Node) -> None:
    """Its own children are no errors."""
    for child in (node, *node.children):
        if child.is_error:
            raise CodeFault("this syntax", line_of(child))
