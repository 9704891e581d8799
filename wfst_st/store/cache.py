"""Where things are kept that can always be made again."""

import os
from pathlib import Path


def cache_root() -> Path:
    if own := os.environ.get("WFST_ST_CACHE"):
        return Path(own)
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "wfst-st")
