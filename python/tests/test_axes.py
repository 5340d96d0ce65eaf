"""The axes of a sweep, with and without xarray."""

import pickle
import sys

import numpy as np
import pandas as pd
import pytest

import qcd_antenna as qa

COLLISION = {"glauber": {"nucleus": "Pb", "centrality": "0-10"}}
PHYSICAL = {"T_GeV": [0.4, 0.2], "L_fm": [2, 4, 3], "dn_rad": 0.1, "t_over_L": [1, 0.5]}


def axes(result, *names):
    """Also checks that the Dataset has each row of the table, and no other."""
    frame = result.to_xarray(*names).expand_dims("all").to_dataframe().reset_index()
    ours, theirs = (
        own.sort_values(list(result)).to_numpy().tolist()
        for own in (frame[list(result)], pd.DataFrame(result))
    )
    np.testing.assert_equal(ours, theirs)
    return {name: own.tolist() for name, own in result.axes(*names).items()}


def table_of(kind, set=None, **keys):
    return qa.run({**keys, "stages": {"it": {"kind": kind}}}, set, out=None).tables["it"]


def test_crossed_lists_are_axes_by_their_given_names_and_in_their_given_order():
    result = qa.smed(**PHYSICAL)
    assert axes(result) == {name: PHYSICAL[name] for name in ("T_GeV", "L_fm", "t_over_L")}
    assert list(result.axes()) == ["T_GeV", "L_fm", "t_over_L"]
    one = qa.smed(T_GeV=0.2, L_fm=3, dn_rad=0.1, t_over_L=1)["smed"][0]
    assert result.grid("smed")[1, 2, 0] == one
    assert result.grid("smed", "t_over_L", "L_fm", "mD_GeV")[0, 2, 1] == one
    data = pickle.loads(pickle.dumps(result)).to_xarray()
    assert data["smed"].sel(T_GeV=0.2, L_fm=3, t_over_L=1) == one
    assert list(data) == ["smed", "error"] and set(data.indexes) == set(result.axes())
    assert [data[name].dims for name in ("n0L", "mD_GeV", "rate")] == [
        ("T_GeV", "L_fm"),
        ("T_GeV",),
        (),
    ]


def test_a_number_is_no_axis_but_a_list_of_one_is():
    point = qa.smed(n0L=1, Rc=1, t_over_L=1)
    assert axes(point) == {} and point.grid("smed").shape == ()
    assert axes(qa.smed(n0L=[1], Rc=1, t_over_L=1)) == {"n0L": [1]}


def test_ranges_models_and_a_kinds_own_abscissas_are_axes():
    both = {"glauber": {"nucleus": "Pb", "centrality": ["0-10", "10-20"]}}
    result = qa.smed(profile=both, paths=2, dn_rad={"from": 0.1, "to": 0.3, "count": 3})
    assert set(axes(result)) == {"profile", "dn_rad", "path", "t_over_L"}
    matched = {"rate": "oscillator", "qhat_GeV2_per_fm": {"match": "htl"}, "L_fm": 2, "Rc": 1}
    result = qa.decoherence(**matched, T_GeV={"from": 0.2, "to": 0.3, "count": 2})
    assert axes(result) == {"T_GeV": [0.2, 0.3]}
    assert qa.fireball(profile=COLLISION).grid("temperature_GeV").shape == (101, 101)
    angles = qa.spectrum(
        T_GeV=0.3, L_fm=2, dn_rad=0.1, omega_GeV=5, theta_rad=[0.1, 0.2], method="glv"
    )
    assert axes(angles) == {"theta_rad": [0.1, 0.2]}


def test_paired_lists_share_an_axis():
    result = qa.smed(n0L=[1, 1, 2], Rc=[1, 2, 1], in_step=["n0L", "Rc"], t_over_L=[0.5, 1])
    assert axes(result) == {"n0L": [1, 1, 2], "t_over_L": [0.5, 1]}
    assert axes(result, "Rc", "t_over_L")["Rc"] == [1, 2, 1]
    assert result.to_xarray()["Rc"].dims == ("n0L",)
    two = qa.smed(
        n0L=[1, 2],
        Rc=[1, 2],
        rate=["htl", "yukawa"],
        t_over_L=[0.5, 1],
        in_step=[["Rc", "n0L"], ["rate", "t_over_L"]],
    )
    assert axes(two) == {"Rc": [1, 2], "rate": ["htl", "yukawa"]}


def test_a_repeated_value_keeps_its_places():
    given = {"n0L": [1, 2, 1], "t_over_L": [0.5, 0.5, 0.2]}
    result = qa.smed(Rc=1, **given)
    assert axes(result) == given
    assert result.grid("smed").ravel().tolist() == result["smed"].tolist()
    result["smed"][0] = 0
    with pytest.raises(qa.InputError, match="`smed` differs at one point"):
        result.axes()
    with pytest.raises(qa.InputError, match="along which axis a point is repeated"):
        qa.smed(n0L=[1, 1], Rc=1, t_over_L=[0.5, 1]).axes()


def test_cases_are_an_axis_if_they_share_their_sweeps():
    cases = {"wide": {"Rc": 2}, "other": {"rate": "htl", "Rc": 1}}
    result = qa.decoherence(n0L=[1, 9], cases=cases)
    assert axes(result) == {"case": ["wide", "other"], "n0L": [1, 9]}
    data = result.to_xarray()
    assert data["Rc"].dims == ("case",) and data.attrs["notes"] == "\n".join(result.notes) != ""
    with pytest.raises(qa.InputError, match="no grid over `case`, `Rc`, as they have 4 of its 8"):
        qa.decoherence(n0L=1, cases={"a": {"Rc": [1, 2]}, "b": {"Rc": [3, 4]}}).axes()


def test_paths_are_an_axis_until_they_are_averaged():
    each = qa.smed(profile=COLLISION, paths=16, dn_rad=[0.1, 0.2], t_over_L=1)
    assert axes(each) == {"dn_rad": [0.1, 0.2], "path": list(range(16))}
    assert each.to_xarray()["start_x_fm"].dims == ("path",)
    assert axes(qa.average(each)) == {"dn_rad": [0.1, 0.2]}
    assert list(axes(qa.average(each, directions=2))) == ["dn_rad", "direction_rad"]


def test_bins_go_by_their_middles_and_an_interpolant_keeps_the_axes():
    def compute(L_fm):
        jets = {"cone_rad": 0.4, "omega_min_GeV": 1, "omega_max_GeV": 50, "tolerance": 0.03}
        bins = {"pT_bins_GeV": [100, 200, 300], "rg_bins_rad": [0.1, 0.3]}
        return qa.groomed_radius(T_GeV=[0.2, 0.3], L_fm=L_fm, method="glv", **jets, **bins)

    for result in (compute(2), qa.interpolate(compute, nodes=3, L_fm=(2, 3))(L_fm=2.5)):
        assert axes(result) == {"T_GeV": [0.2, 0.3], "pT_GeV": [150, 250], "rg_rad": [0.2]}
        assert result.to_xarray()["pT_low_GeV"].values.tolist() == [100, 200]


def test_a_pipelines_table_needs_names_only_where_columns_change_together():
    scaled = {"n0L": [1, 2], "Rc": [1, 2, 3], "t_over_L": 1}
    assert axes(table_of("smed", parameters=scaled)) == {"n0L": [1, 2], "Rc": [1, 2, 3]}
    physical, expected = table_of("smed", parameters=PHYSICAL), axes(qa.smed(**PHYSICAL))
    with pytest.raises(qa.InputError, match="`mu_GeV`, `T_GeV`, `mD_GeV` change together"):
        physical.axes()
    assert axes(physical, "T_GeV", "L_fm", "t_over_L") == expected
    assert axes(table_of("smed", {"T_GeV": [0.4, 0.2]}, parameters=PHYSICAL)) == expected
    pairs = {"n0L": [1, 1, 2], "Rc": [1, 2, 1], "t_over_L": 1}
    paired = table_of("smed", parameters=pairs, in_step=["n0L", "Rc"])
    with pytest.raises(qa.InputError, match="3 of its 4 points; give paired columns as one tuple"):
        paired.axes()
    assert axes(paired, ("Rc", "n0L")) == {"Rc": [1, 2, 1]}


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["T_GeV", "t_over_L"], "as `n0L` differs at one point"),
        (["T_GeV", "mD_GeV", "L_fm", "t_over_L"], "12 of its 24 points"),
        (["T"], "no column 'T'; the table has rate"),
        ([["T_GeV"]], "no column"),
        (["T_GeV", "T_GeV"], "a name twice"),
    ],
)
def test_names_that_give_no_grid_are_refused(names, message):
    with pytest.raises(qa.InputError, match=message):
        qa.smed(**PHYSICAL).grid("smed", *names)


def test_only_to_xarray_needs_xarray(monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    result = qa.smed(**PHYSICAL)
    assert result.grid("smed").shape == (2, 3, 2)
    with pytest.raises(ImportError, match="pip install xarray"):
        result.to_xarray()
    result["smed"] = result["smed"][1:]
    with pytest.raises(qa.InputError, match="columns of one length"):
        result.axes()
