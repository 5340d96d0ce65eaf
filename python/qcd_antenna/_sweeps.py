"""What a call has swept, which its table alone does not say."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from ._convert import Plain
from ._registry import DEFAULTS, KINDS

# The column that has a parameter's values, where its name is another.
COLUMNS = {"pT_bins_GeV": "pT_GeV", "rg_bins_rad": "rg_rad", "directions": "direction_rad"}
# What runs along the curves of each kind, unless it is given in other units.
ABSCISSAS = {
    kind["name"]: [name for name, _ in kind["columns"] if name in DEFAULTS] for kind in KINDS
}


class Sweep(NamedTuple):
    names: tuple[str, ...] = ()
    """The columns that may be axes, with the likeliest first."""
    lists: tuple[str, ...] = ()
    """Those that were given as lists, and so are axes even with one value."""
    in_step: tuple[tuple[str, ...], ...] = ()

    def paired(self, name: str, columns: Collection[str]) -> tuple[str, ...]:
        """The columns that share an axis with this one, and itself."""
        group = next((group for group in self.in_step if name in group), ())
        return tuple(own for own in group if own in columns) or (name,)


def entries(value: Plain) -> dict[str, Plain]:
    return value if isinstance(value, dict) else {}


def of_parameters(*maps: Mapping[str, Plain]) -> Sweep:
    """A range or a model may be a sweep too, which only its column shows."""
    given = [(COLUMNS.get(name, name), own) for each in maps for name, own in each.items()]
    lists = tuple(name for name, own in given if isinstance(own, list))
    # A q̂ that is matched to a rate only follows the medium.
    others = (name for name, own in given if isinstance(own, dict) and "match" not in own)
    return Sweep((*lists, *others), lists)


def of_stage(kind: str, keys: Mapping[str, Plain], inner: Sweep) -> Sweep:
    """An average has the sweep of its input, which is `inner`."""
    parameters = entries(keys.get("parameters"))
    own = of_parameters(parameters, *map(entries, entries(keys.get("cases")).values()))
    if kind == "average":
        sectors = ("direction_rad",) if parameters.get("directions") else ()
        return inner._replace(names=inner.names + sectors)
    steps = keys.get("in_step")
    steps = steps if isinstance(steps, list) else []
    groups = [group for group in steps if isinstance(group, list)] or [steps]
    in_step = tuple(tuple(COLUMNS.get(str(name), str(name)) for name in group) for group in groups)
    return Sweep((*own.names, *ABSCISSAS[kind]), own.lists, in_step)
