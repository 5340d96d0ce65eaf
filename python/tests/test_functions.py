"""The functions of the kinds, against the program."""

import inspect
import json
import os
import pickle
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import qcd_antenna as qa
from qcd_antenna._registry import KINDS

POINT = {"n0L": 5, "Rc": 1, "x": 1}
VALUES = {
    **POINT,
    "mu_GeV": 0.5,
    "L_fm": 4,
    "theta_over_dn": [0.5, 2],
    "phi": [1, 2],
    "tolerance": 0.01,
    "x_min": 0.2,
    "x_max": 0.3,
    "cone_over_dn": [1, 2],
    "theta_max_rad": 1,
    "emitter": "octet",
    "pT_GeV": 50,
    "spectral_index": 5,
    "rg_rad": [0.05, 0.2],
    "loss_GeV": [1, 2],
    "process": "q_to_gq",
    "quark_mass_GeV": 0.5,
    "E_GeV": 30,
    "z": 0.3,
    "K": 1,
    "s": 0.5,
    "t": 0,
    "Q": [1, 2],
    "nu": [1, 2],
}


@pytest.mark.parametrize("name", [kind["name"] for kind in KINDS])
def test_each_function_gives_the_programs_table(name, antenna, root):
    function = getattr(qa, name)
    keywords = inspect.signature(function).parameters
    given = {key: value for key, value in VALUES.items() if key in keywords}
    if name == "fireball":
        grid = str(root / "pipelines/data/fireball.txt")
        given["profile"] = {"grid": grid, "mirror": True, "freeze_out_GeV": 0.15}
    if "jets" in keywords:
        given["cone_rad"] = 0.4
    if name == "splitting_spectrum":
        given["dn_rad"] = [0.1, 0.2]
    if name == "energy_correlator":
        given |= {"dn_rad": [0.1, 0.2], "emitter": "quark", "quenching": True, "cone_rad": 0.4}
        given["omega_max_GeV"] = 2
    result = function(**given)
    assert not os.listdir()
    assert all(f"\n{key} : " in function.__doc__ for key in given)
    assert pickle.loads(pickle.dumps(function)) is function
    assert qa.plot(result).png.startswith(b"\x89PNG")

    Path("study.yaml").write_text(
        json.dumps({"parameters": given, "stages": {"it": {"kind": name}}})
    )
    assert antenna("run", "study.yaml").returncode == 0
    expected = pd.read_parquet("out/it.parquet")
    assert list(result) == list(expected)
    for column, values in result.items():
        np.testing.assert_array_equal(values, expected[column].to_numpy(), column)


def test_every_result_kind_of_the_program_is_a_function(antenna):
    kinds = [
        part.split("\n")[0]
        for part in antenna("kinds").stdout.split("\n\n")
        if "  columns: " in part
    ]
    assert len(kinds) >= 14 and set(kinds) < set(qa.__all__)


def test_the_stubs_are_those_of_the_registry(root):
    written = Path(qa.__file__).with_name("_kinds.pyi").read_text(encoding="utf-8")
    assert runpy.run_path(root / "python/stubs.py")["text"]() == written, (
        "python -I python/stubs.py"
    )


@pytest.mark.parametrize(
    "angles",
    [
        (3, 1, 2, 2),
        np.array([3, 1, 2, 2], dtype=np.int8),
        np.array([2, 0, 2, 0, 1, 0, 3], dtype=">f4")[::-2],
        pd.Series([3.0, 1, 2, 2]),
        [np.float32(3), np.array(1), range(2, 3)[0], "2"],
        iter([3, 1, 2, 2]),
    ],
)
def test_any_sequence_sweeps_in_its_own_order(angles):
    expected = qa.spectrum(**POINT, theta_over_dn=[1.0, 2.0, 3.0])["quark"][[2, 0, 1, 1]]
    np.testing.assert_array_equal(qa.spectrum(**POINT, theta_over_dn=angles)["quark"], expected)


def test_sweeps_cross_unless_they_are_in_step_or_cases():
    given = {"n0L": np.array([5, 1]), "Rc": [1, 2], "t_over_L": 1}
    crossed = qa.smed(**given, rate=np.array(["yukawa", "htl"]))
    assert crossed["rate"].tolist() == ["yukawa"] * 4 + ["htl"] * 4
    assert (
        qa.smed(**given, in_step=["n0L", "Rc"])["smed"].tolist() == crossed["smed"][[0, 3]].tolist()
    )
    cases = qa.smed(**given, cases={"a": {"n0L": 5}, "b": {"rate": "htl", "n0L": 1}})
    assert cases["smed"].tolist() == crossed["smed"][[0, 1, 6, 7]].tolist()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"n0L": -1}, r"spectrum\.n0L: n0L = -1 is outside the served range"),
        ({"n0l": 1}, "did you mean `n0L`"),
        ({"n0L": None}, "`n0L` is not set"),
        ({"n0L": np.nan}, "expected a finite number"),
        ({"n0L": 10**400}, "expected a finite number"),
        ({"n0L": True}, "expected a number, found `true`"),
        ({"n0L": 1j}, "type complex"),
        ({"n0L": {1, 2}}, "type set"),
        ({"n0L": []}, "the list is empty"),
        ({"n0L": np.ones((2, 2))}, "one dimension"),
        ({"n0L": np.ma.array([1, 2], mask=[0, 1])}, "masked"),
        ({"n0L": print}, "cannot stand here"),
        ({"omega_GeV": 1}, "give the same quantity"),
        ({"rate": "yukava"}, "did you mean `yukawa`"),
        ({"rate": "lost.txt"}, "there is no file"),
        ({"profile": {"power_law": {"t0": 0, "exponent": 1}}}, r"profile\.power_law\.t0: "),
        ({"jobs": 0}, "jobs: expected"),
        ({"cache": 1}, "cache: expected a path"),
        ({"cache": __file__}, "the cache must be a folder"),
    ],
)
def test_bad_input_is_a_value_error_with_its_place(given, message):
    with pytest.raises(ValueError, match=message) as caught:
        qa.spectrum(**{**POINT, "theta_over_dn": 2, **given})
    assert type(pickle.loads(pickle.dumps(caught.value))) is qa.InputError


@pytest.mark.parametrize("name", ["n0L", "rate"])
def test_a_list_that_holds_itself_is_refused(name):
    endless = []
    endless.append(endless)
    with pytest.raises(qa.InputError, match="nested too deeply"):
        qa.smed(**{name: endless})


def test_a_missed_tolerance_and_a_doubt_are_warnings_at_the_callers_line():
    for _ in range(2):
        with pytest.warns(qa.ToleranceWarning, match="miss the tolerance") as caught:
            result = qa.spectrum(**POINT, theta_over_dn=2, tolerance=1e-15)
        assert caught[0].filename == __file__ and result["error"][0] > 0
    with pytest.warns(qa.AntennaWarning, match="`emitter` is ignored"):
        qa.smed(n0L=1, Rc=1, emitter="quark")
    assert "is empty" in repr(qa.decoherence(n0L=0.1, Rc=1))


def test_mypy_sees_every_name_after_a_star_import(tmp_path):
    lines = ["import qcd_antenna", "from qcd_antenna import *", "spectrum(n0L=1).notes"]
    lines += [f"print({name}, qcd_antenna.{name})" for name in qa.__all__]
    (tmp_path / "user.py").write_text("\n".join(lines))
    command = [sys.executable, "-m", "mypy", "--strict", "user.py"]
    checked = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert checked.returncode == 0, checked.stdout
