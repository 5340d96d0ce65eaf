"""The program's kinds of result, and what the columns of their tables are."""

import json
from collections.abc import Collection
from typing import TypedDict

from . import _core


class Parameter(TypedDict):
    name: str
    meaning: str
    takes: str
    words: list[str]
    default: float | str | None


class Kind(TypedDict):
    name: str
    meaning: str
    parameters: list[Parameter]
    columns: list[tuple[str, str]]


KINDS: list[Kind] = json.loads(_core.registry())
DEFAULTS = {own["name"]: own["default"] for kind in KINDS for own in kind["parameters"]}
# The columns that count off the parts of a sweep.
COUNTERS = ("case", "band", "event", "path")
# The columns that follow from a row's point, and are neither parameters nor results.
FOLLOWERS = (
    *("pT_low_GeV", "pT_high_GeV", "rg_low_rad", "rg_high_rad"),
    *("event_plane_rad", "event_weight", "omega_c_GeV", "theta_c_rad"),
)
LABELS = {*DEFAULTS, *COUNTERS, *FOLLOWERS, "directions", "x_fm", "y_fm"}


def is_label(name: str, columns: Collection[str]) -> bool:
    """Whether the column says where a row is, rather than what was computed there."""
    # Q is a momentum beside G, and else the quenching factor.
    return "G" in columns if name == "Q" else name in LABELS
