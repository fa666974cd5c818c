"""How large a model may be. Each limit keeps the time to read a text, or to refuse it, under a second."""

CHARACTERS = 200_000
SYMBOLS = 40_000  # names, numbers, operators and brackets
STATEMENTS = 10_000
NAME_LENGTH = 64
NESTING = 60  # brackets inside brackets
TREE_DEPTH = 200  # operations inside operations
PARAMETERS = 400
OPERATIONS = 12_000  # distinct operations once named parts and functions are written out
EXPANSION_STEPS = 60_000  # operations copied while writing out functions
VALUE_CHARACTERS = 1_000
PRESETS = 100
