"""Makes a function of each kind in the program's registry."""

import inspect
import os
import textwrap
from collections.abc import Callable
from typing import Any

from ._call import result
from ._convert import Converter
from ._registry import DEFAULTS, Kind, Parameter
from ._results import Origin, Result

USUAL_TOLERANCE = float(DEFAULTS["tolerance"] or 0)
# Functions are sampled for this where the tolerance is not known, or a kind has none.
FINE_TOLERANCE = 1e-5
# What every function takes besides its parameters, with its type.
OPTIONS = {
    "in_step": (
        "Iterable[Any] | None",
        "The names of parameters whose values are paired, and not crossed.",
    ),
    "cases": ("Mapping[str, Mapping[str, Any]] | None", "Named sets of parameters to compare."),
    "cache": (
        "FilePath | None",
        "A folder to keep results in. By default they are kept in memory.",
    ),
    "jobs": ("int | None", "The number of threads. By default there is one for each core."),
}


def docstring(kind: Kind) -> str:
    def entries(pairs: list[tuple[str, str]], indent: str = "") -> str:
        deeper = indent + "    "
        filled = (
            textwrap.fill(text, 88, initial_indent=deeper, subsequent_indent=deeper)
            for _, text in pairs
        )
        return "\n".join(f"{indent}{name}\n{text}" for (name, _), text in zip(pairs, filled))

    def described(own: Parameter) -> tuple[str, str]:
        if own["takes"] == "switches":
            return f"{own['name']} : bool, default {own['default'] == 'true'}", own["meaning"]
        takes = [*map(repr, own["words"])]
        takes += {"numbers": ["number or array"], "models": ["file, arrays, function or dict"]}.get(
            own["takes"], []
        )
        default = "" if own["default"] is None else f", default {own['default']!r}"
        return f"{own['name']} : {', '.join(takes)}{default}", own["meaning"]

    options = [(name, meaning) for name, (_, meaning) in OPTIONS.items()]
    return (
        f"{textwrap.fill(kind['meaning'], 88)}\n\n"
        "A list or an array sweeps a parameter, and the result has a row for every combination.\n\n"
        f"Parameters\n----------\n{entries([*map(described, kind['parameters']), *options])}\n\n"
        "Returns\n-------\nResult\n    The parameters, and those of these columns that apply.\n\n"
        f"{entries(kind['columns'], '    ')}\n"
    )


def function(kind: Kind) -> Callable[..., Result]:
    def compute(
        *,
        in_step: Any = None,
        cases: Any = None,
        cache: Any = None,
        jobs: Any = None,
        **parameters: Any,
    ) -> Result:
        given = {"parameters": parameters, "in_step": in_step, "cases": cases}
        converter = Converter(given, USUAL_TOLERANCE if "tolerance" in names else FINE_TOLERANCE)
        keys = {
            key: converter.plain(own, (kind["name"], key))
            for key, own in given.items()
            if own is not None
        }
        return result(Origin(kind["name"], keys, None, os.getcwd()), cache, jobs, converter.notes)

    names = [*(own["name"] for own in kind["parameters"]), *OPTIONS]
    keywords = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in names
    ]
    compute.__dict__["__signature__"] = inspect.Signature(keywords, return_annotation=Result)
    compute.__name__ = compute.__qualname__ = kind["name"]
    compute.__module__, compute.__doc__ = "qcd_antenna", docstring(kind)
    return compute
