"""Pipelines, caches, and the program that comes with the package."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import qcd_antenna as qa
from qcd_antenna import _call


def test_run_shares_its_cache_and_its_files_with_the_program(antenna):
    first = qa.run("spectrum", {"n0L": np.array([1, 5]), "spectrum.rate": "htl"})
    written = {path: path.read_bytes() for path in first.files}
    assert first.computed > 0 and len(written) == 5
    assert first.figures["spectrum"].pdf == written[Path("out/spectrum.pdf")]
    again = antenna("run", "spectrum", "--set", "n0L=[1, 5]", "--set", "rate=htl", "--out", "other")
    assert again.stderr.startswith("0 tasks computed")
    assert all(
        Path("other", path.name).read_bytes() == content for path, content in written.items()
    )


def test_run_takes_remotes_bundles_stages_and_the_usual_cache(antenna, monkeypatch):
    assert antenna("bundle", "spectrum", "study.zip", "--cache", "theirs").returncode == 0
    monkeypatch.setenv("ANTENNA_CACHE", "mine")
    fetched = qa.run("spectrum", remote=Path("theirs"), out=None)
    assert fetched.computed == 0 and not fetched.files and Path("mine").is_dir()
    assert qa.run("study.zip", cache="third").computed == 0
    assert list(qa.run("spectrum", stage="kernel", out=None).tables) == ["kernel"]
    with pytest.raises(qa.InputError, match="did you mean `paper`"):
        qa.run("papr")
    with pytest.raises(OSError, match="study.zip"):
        qa.run("spectrum", out="study.zip/out")


def test_an_output_never_destroys_an_input():
    Path("it.csv").write_text("0,1\n1,2\n")
    pipeline = {
        "parameters": {"n0L": 1, "Rc": 1, "profile": "it.csv"},
        "stages": {"it": {"kind": "smed"}},
    }
    with pytest.raises(qa.InputError, match="would destroy the input"):
        qa.run(pipeline, out=".")


def test_a_function_reuses_the_operators_and_fills_only_a_cache_that_it_is_given(
    monkeypatch, antenna
):
    runs, call = [], _call.call
    monkeypatch.setattr(_call, "call", lambda *arguments: runs.append(call(*arguments)) or runs[-1])
    point = {"Rc": 1, "x": 1, "theta_over_dn": 2}
    for opacity in (5, 4.9, 4.9):
        qa.spectrum(n0L=opacity, **point)
    cold, changed, repeated = runs
    assert cold.reused == repeated.computed == 0 and changed.reused >= 6 and not os.listdir()
    qa.spectrum(n0L=5, **point, cache="cache")
    assert os.listdir() == ["cache"]
    assert antenna(
        "run", "spectrum", "--stage", "spectrum", "--set", "theta_over_dn=2"
    ).stderr.startswith("0 tasks")


def test_the_module_is_the_program_and_so_are_its_job_scripts(antenna):
    module = subprocess.run(
        [sys.executable, "-m", "qcd_antenna", "--version"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert module.stdout == f"antenna {qa.__version__}\n"
    assert antenna("run", "spectrum", "--set", "n0L=-1").returncode == 2
    scripts = antenna("submit", "spectrum", "--dry-run", "--max-array-size", "10").stdout
    assert re.search(
        rf"'{re.escape(sys.prefix)}/bin/python[\d.]*' '-m' 'qcd_antenna' 'run'", scripts
    )


def test_the_manual_runs(root):
    blocks = re.findall(
        r"```python\n(.*?)```",
        (root / "docs/guides/python.md").read_text(encoding="utf-8"),
        re.DOTALL,
    )
    blocks += re.findall(
        r"```python\n(.*?)```", (root / "README.md").read_text(encoding="utf-8"), re.DOTALL
    )
    assert len(blocks) >= 10
    subprocess.run(
        [sys.executable, "-W", "error::UserWarning", "-c", "\n".join(blocks)], check=True
    )
    assert Path("spectrum.pdf").is_file()


def test_the_example_recovers_what_its_data_were_made_of(root):
    printed = subprocess.run(
        [sys.executable, root / "examples/fit.py", "fit.png"],
        capture_output=True,
        text=True,
        check=True,
    )
    found = re.findall(r"= (\S+) \+- (\S+) \(true: (\S+)\)", printed.stdout)
    assert len(found) == 2 and Path("fit.png").stat().st_size > 10_000
    for value, deviation, truth in np.array(found, dtype=float):
        assert abs(value - truth) < 2.5 * deviation < 0.3 * truth
