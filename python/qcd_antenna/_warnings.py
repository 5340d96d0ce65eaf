"""The warnings, which point at the user's own line."""

import sys
import warnings
from collections.abc import Sequence
from types import FrameType

# As in the program, a long list of like warnings is cut short.
MOST_SHOWN = 10


class AntennaWarning(UserWarning):
    """A result may not be what it is taken for."""

    __module__ = "qcd_antenna"


class ToleranceWarning(AntennaWarning):
    """A result has missed its tolerance. Its column `error` says by how much."""

    __module__ = "qcd_antenna"


def warn(messages: Sequence[str], category: type[AntennaWarning]) -> None:
    frame: FrameType | None = sys._getframe(1)
    level = 2
    while messages and frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages[:MOST_SHOWN]:
        warnings.warn(message, category, stacklevel=level)
    if len(messages) > MOST_SHOWN:
        more = len(messages) - MOST_SHOWN
        warnings.warn(f"and {more} more like these", category, stacklevel=level)
