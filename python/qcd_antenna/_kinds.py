"""A function for each kind of result. `python/stubs.py` writes their types."""

from ._functions import function
from ._registry import KINDS

__all__ = [kind["name"] for kind in KINDS]
globals().update({kind["name"]: function(kind) for kind in KINDS})
