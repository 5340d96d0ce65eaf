"""A function for each kind of result. `python/stubs.py` writes their types."""

from ._functions import KINDS, function

__all__ = [kind["name"] for kind in KINDS]
globals().update({kind["name"]: function(kind) for kind in KINDS})
