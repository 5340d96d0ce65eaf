"""The notebook among the examples."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from runpy import run_path

import numpy as np
import pytest

import qcd_antenna as qa

# Each cell's last value is formatted too, as a notebook would show it.
RUNNER = """
import json, sys
from IPython.core.interactiveshell import InteractiveShell

shell = InteractiveShell.instance()
for cell in json.load(sys.stdin):
    shell.run_cell(cell).raise_error()
"""


def test_the_posterior_lies_at_the_minimum_of_chi_squared(root):
    cells = json.loads((root / "examples/posterior.ipynb").read_text(encoding="utf-8"))["cells"]
    cells = [cell for cell in cells if cell["cell_type"] == "code"]
    assert not any(cell["outputs"] for cell in cells)
    shutil.copytree(root / "pipelines/data", "pipelines/data")
    Path("examples").mkdir()
    ran = subprocess.run(
        [sys.executable, "-W", "error::UserWarning", "-c", RUNNER],
        input=json.dumps(["".join(cell["source"]) for cell in cells]),
        cwd="examples",
        env={**os.environ, "MPLBACKEND": "agg", "IPYTHONDIR": str(Path("ipython").resolve())},
        capture_output=True,
        text=True,
        check=False,
    )
    assert ran.returncode == 0, ran.stdout + ran.stderr
    printed = re.search(r"= (\S+) \+- (\S+) \(data\) \+- (\S+) \(paths\)", ran.stdout)
    median, width, sampling = map(float, printed.groups())

    # A parabola through direct calls, with the other example's settings and its χ².
    fit = run_path(str(root / "examples/fit_lhc.py"))
    data = next(fit["blocks"]("atlas-raa.txt"))
    centres, halves = data.columns["pT_GeV"], data.columns["half_width"]
    edges = [*(centres - halves), centres[-1] + halves[-1]]
    couplings = median + width * np.array([-1, 0, 1])
    mean = qa.average(qa.raa(**fit["JETS"], paths=16, pT_bins_GeV=edges, alpha_s=couplings))
    a, b, _ = np.polyfit(couplings, [data.chi2("R_AA", own) for own in mean.grid("R_AA")], 2)
    assert median == pytest.approx(-b / (2 * a), abs=0.15 * width)
    assert width == pytest.approx(a**-0.5, rel=0.1)
    # What the text says of the paths.
    assert 3 * width < sampling and abs(median - 0.1886) < 2 * sampling
