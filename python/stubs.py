"""Writes the types of the functions that are made from the registry: python -I python/stubs.py

Without -I, the source beside this file hides the installed package, which has the compiled module.
"""

import textwrap
from pathlib import Path

from qcd_antenna._functions import OPTIONS
from qcd_antenna._registry import KINDS, Kind

HEAD = """\
# Written by python/stubs.py from the program's registry.

from collections.abc import Iterable, Mapping
from typing import Any

from ._convert import FilePath, Models, Numbers, Switches, Words
from ._results import Result
"""


def declaration(kind: Kind) -> str:
    types = [(own["name"], own["takes"].title()) for own in kind["parameters"]]
    types += [(name, own) for name, (own, _) in OPTIONS.items()]
    keywords = "".join(f"    {name}: {own} = None,\n" for name, own in types)
    meaning = textwrap.fill(
        f'"""{kind["meaning"]}"""', 100, initial_indent="    ", subsequent_indent="    "
    )
    return f"def {kind['name']}(\n    *,\n{keywords}) -> Result:\n{meaning}\n"


def text() -> str:
    names = "".join(f'    "{name}",\n' for name in sorted(kind["name"] for kind in KINDS))
    return "\n".join([HEAD, f"__all__ = [\n{names}]\n", *map(declaration, KINDS)])


if __name__ == "__main__":
    (Path(__file__).parent / "qcd_antenna" / "_kinds.pyi").write_text(text(), encoding="utf-8")
