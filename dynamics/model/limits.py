"""How large a model may be. docs/syntax.md lists these limits for users."""

CHARACTERS = 120_000
SCRIPT_CHARACTERS = 40_000
SYMBOLS = 30_000  # names, numbers, operators and brackets
STATEMENTS = 10_000
NAME_LENGTH = 64
NESTING = 60  # brackets inside brackets
TREE_DEPTH = 200  # operations inside operations
PARAMETERS = 400
VARIABLES = 50
QUANTITIES = 50  # that a time series can show beside the variables
OPERATIONS = 15_000  # distinct operations once named parts and functions are written out
EXPANSION_STEPS = 30_000  # operations copied while writing out functions
SPLITTING_STEPS = 100_000  # pieces tried while reading names such as xy as products
TRACING_STEPS = 100_000  # formulas and statements visited while a script is followed
LONGEST_TIME = 1e6  # of an orbit
VALUE_CHARACTERS = 1_000
PRESETS = 100
