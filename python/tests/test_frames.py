"""Data frames as input. Their names count, as a file's header does."""

import copy
import pickle
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import qcd_antenna as qa

GRID = Path(__file__).parents[2] / "tests/cases/readers/grid.clean.txt"
COLUMNS = dict(zip(["tau", "x", "y", "T"], np.loadtxt(GRID).T))
FRAMES = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])


def length(grid, **keys):
    """That of the path along x, which differs from the one along y."""
    profile = {"grid": grid, "freeze_out_GeV": 0.15, "start": [0, 0], "direction": 0, **keys}
    return qa.decoherence(profile=profile, rate="htl")["L_fm"][0]


@FRAMES
def test_a_grids_columns_are_found_by_their_names(frame):
    right = length(GRID)
    assert right != length(tuple(COLUMNS[name] for name in ["tau", "y", "x", "T"]))
    for order in (["tau", "x", "y", "T"], ["tau", "y", "x", "T"], ["T", "y", "vx", "x", "tau"]):
        assert length(frame({name: COLUMNS.get(name, COLUMNS["x"]) for name in order})) == right
    other = frame(dict(zip(["a", "c", "b", "d"], COLUMNS.values())))
    assert length(other, columns=["a", "c", "b", "d"]) == right


@FRAMES
def test_names_that_contradict_the_reading_are_quoted(frame):
    for last, doubt in [("e", "header `tau x y e` contradicts"), ("T (MeV)", "column 4 in MeV")]:
        with pytest.warns(qa.AntennaWarning, match=doubt):
            length(frame(dict(zip(["tau", "x", "y", last], COLUMNS.values()))))


@FRAMES
def test_a_historys_columns_are_found_by_their_names(frame):
    times, temperatures = [1.0, 2.0, 3.0], [0.4, 0.3, 0.2]
    keys = {"quantity": "temperature", "units": ["fm", "GeV"]}
    swapped = frame({"T": temperatures, "tau": times})
    assert qa.decoherence(profile={"table": swapped, **keys}, rate="htl")["L_fm"][0] == 2
    with pytest.warns(qa.AntennaWarning, match="column 2 in MeV"):
        qa.decoherence(profile={"table": frame({"tau": times, "T (MeV)": temperatures}), **keys})


def test_a_pickle_leaves_out_a_large_grid():
    tau, x = np.linspace(0.6, 9, 30), np.linspace(-9, 9, 61)
    hot = 0.4 * np.cbrt(0.6 / tau[:, None, None]) * np.exp(-(x[:, None] ** 2 + x**2) / 40)
    profile = {"grid": (tau, x, x, hot), "freeze_out_GeV": 0.17}
    each = qa.decoherence(profile=profile, rate="htl", paths=4)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", qa.AntennaWarning)
        mean, pickled = qa.average(each), pickle.dumps(each)
        assert len(pickled) < 10_000 < hot.nbytes and len(pickle.dumps(mean)) < 10_000
        for same in (pickle.loads(pickled), copy.deepcopy(each)):
            assert qa.average(same)["Qs_GeV"] == mean["Qs_GeV"]
    del each, same
    np.testing.assert_array_equal(pickle.loads(pickled)["path"], range(4))
    with pytest.raises(qa.InputError, match="pickled without the large arrays"):
        qa.average(pickle.loads(pickled))
