"""Where the cache is. Importing this does not load numba."""

import os
from functools import cache
from pathlib import Path


@cache
def cache_directory() -> Path:
    """SEPARATRIX_CACHE if set, else the user's cache folder. It may be missing or read-only."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(os.environ.get("SEPARATRIX_CACHE") or Path(user_cache, "separatrix"))
