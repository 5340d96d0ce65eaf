"""Rates, histories and grids as files, arrays and functions."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import PchipInterpolator, interp1d
from scipy.special import k1

import qcd_antenna as qa

POINT = {"n0L": 5, "Rc": 1, "x": 1, "theta_over_dn": [0.5, 2, 5]}
JET = {
    "emitter": "quark",
    "cone_rad": 0.4,
    "theta_max_rad": 1,
    "omega_min_GeV": 1,
    "omega_max_GeV": 5,
}


def yukawa(q):
    return 8 * np.pi / (q**2 + 1) ** 2


def agree(found, expected, allowed):
    assert (np.abs(found["quark"] - expected["quark"]) <= allowed).all()


@pytest.mark.parametrize("tolerance", [1e-3, 1e-5])
@pytest.mark.parametrize(
    ("function", "name"),
    [
        (yukawa, "yukawa"),
        (lambda q: 8 * math.pi / (math.pow(q, 2) * (q * q + math.e)), "htl"),
        ({"table": lambda r: 2 * (1 - r * k1(r)), "quantity": "sigma"}, "yukawa"),
    ],
)
def test_a_rate_as_a_function_is_its_model_within_the_error(function, name, tolerance):
    found, exact = (
        qa.spectrum(rate=function, tolerance=tolerance, **POINT),
        qa.spectrum(rate=name, tolerance=1e-7, **POINT),
    )
    agree(found, exact, found["error"] + exact["error"])


@pytest.mark.parametrize("tolerance", [1e-3, 1e-5])
@pytest.mark.parametrize(
    ("function", "exact"),
    [
        (lambda t: 1 / (0.01 + t), {"power_law": {"t0": 0.01, "exponent": 1}}),
        (lambda t: math.exp(-t / 0.3), {"exponential": {"t0": 0.3}}),
        (lambda t: 2, "brick"),
        (lambda t: 3 if t < 0.3 else 1, ([0, 0.3, 0.3 + 1e-9, 1], [3, 3, 1, 1])),
    ],
)
def test_sampling_a_history_costs_a_hundredth_of_the_tolerance(function, exact, tolerance):
    found, expected = (
        qa.smed(profile=own, n0L=5, Rc=1, t_over_L=[0.2, 0.5, 1]) for own in (function, exact)
    )
    np.testing.assert_allclose(found["smed"], expected["smed"], rtol=1e-5)
    found = qa.spectrum(profile=function, tolerance=tolerance, **POINT)
    expected = qa.spectrum(profile=exact, tolerance=1e-7, **POINT)
    agree(
        found,
        expected,
        found["error"] + expected["error"] + 0.01 * tolerance * np.abs(expected["independent"]),
    )


def test_a_temperature_as_a_function_is_bjorkens_plasma():
    history = {
        "table": lambda tau: 0.4 * np.cbrt(0.6 / tau),
        "range": (0.6, 4.6),
        "quantity": "temperature",
        "units": ["fm", "GeV"],
    }
    found = qa.energy_loss(profile=history, screening="thermal", **JET)
    exact = qa.energy_loss(profile={"bjorken": {"tau0_fm": 0.6, "T0_GeV": 0.4}}, L_fm=4, **JET)
    assert (
        abs(found["energy_GeV"] - exact["energy_GeV"])
        <= found["energy_GeV_error"] + exact["energy_GeV_error"]
    )


def test_arrays_in_any_layout_have_the_key_of_their_file():
    rows = np.array([[0, 1], [0.4, 3], [1, 0.1]])
    np.savetxt("history.txt", rows)
    pipeline = {"parameters": {"n0L": 5, "Rc": 1}, "stages": {"it": {"kind": "smed"}}}
    assert qa.run(pipeline, {"profile": "history.txt"}).computed == 1
    for same in (
        Path("history.txt"),
        rows,
        pd.DataFrame({"n": rows[:, 1], "t": rows[:, 0]}),
        {"table": rows.T, "rows": [1, 2], "name": None},
        rows.tolist(),
        tuple(rows.T),
        list(rows.T),
        {"table": rows},
    ):
        assert qa.run(pipeline, {"profile": same}).computed == 0
    swept = qa.smed(
        n0L=5, Rc=1, t_over_L=1, profile=["brick", rows, (rows[:, 0], rows[::-1, 1]), np.exp]
    )
    assert len(set(swept["profile"])) == len(set(swept["smed"])) == 4


def test_a_file_is_read_anew_at_each_call():
    found = []
    for last in (1, 2):
        Path("history.txt").write_text(f"0 1\n1 {last}\n")
        found.append(qa.smed(n0L=5, Rc=1, t_over_L=0.5, profile="history.txt")["smed"][0])
    assert found[0] < found[1]


def fireball():
    tau, x, y = np.linspace(0.6, 9, 8), np.linspace(-8, 8, 9), np.linspace(-9, 9, 7)
    return (
        tau,
        x,
        y,
        0.35 * np.cbrt(0.6 / tau[:, None, None] * np.exp(-((x[:, None] - 1) ** 2) / 8 - y**2 / 14)),
    )


def test_a_grid_as_arrays_is_its_file_and_can_be_averaged():
    tau, x, y, temperatures = fireball()
    mesh = (*np.meshgrid(tau, x, y, indexing="ij"), temperatures)
    rows = np.stack(mesh, axis=-1).reshape(-1, 4)
    np.savetxt("grid.txt", rows)
    grids = [
        Path("grid.txt"),
        fireball(),
        (tau, x, y, np.asfortranarray(temperatures)),
        mesh,
        rows[::-1],
    ]
    results = [
        qa.energy_loss(
            profile={"grid": own, "freeze_out_GeV": 0.16}, paths=8, tolerance=0.01, **JET
        )
        for own in grids
    ]
    assert all((result["energy_GeV"] == results[0]["energy_GeV"]).all() for result in results)
    mean = qa.average(results[1], directions=1)
    assert mean["energy_GeV"][0] == pytest.approx(results[0]["energy_GeV"].mean()) and "v2" in mean
    starts = qa.energy_loss(
        profile={"grid": mesh, "freeze_out_GeV": 0.16},
        starts=([1, 2, 3], [0, 0, 0]),
        paths=4,
        tolerance=0.01,
        **JET,
    )
    assert set(starts["start_x_fm"]) <= {1, 2, 3}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"profile": ([0, 1], [1, 2, 3])}, "differ in length"),
        (
            {"profile": ([0, 0.5, 1], [1, -2, 3])},
            "arrays of smed.profile.table:2:1: the density is negative",
        ),
        ({"profile": np.ones(3)}, "two arrays or more"),
        ({"profile": lambda t: 0.5 - t}, "profile: the function gives -0.00"),
        ({"profile": lambda t: None}, "one real number"),
        ({"profile": {"table": np.exp, "units": "fm"}}, "as `range`"),
        ({"rate": {"table": yukawa, "range": (0, 1)}}, "above 0 for a rate"),
        ({"rate": lambda q: 1 / q}, "rate <lambda>"),
        ({"rate": lambda q: yukawa(q) * (q < 30)}, "drops to zero beyond 2"),
        ({"profile": [[0, 1], [3, 1]]}, "may be rows or columns"),
        ({"profile": ([0, 1, 2], np.ma.masked_less([3, 2, 1], 2))}, "masked"),
        ({"profile": lambda t: np.ma.masked_less(t, 0.5)}, "gives nan at 0"),
        ({"profile": lambda t: 1 / math.sqrt(t)}, "fails at 0: "),
        ({"profile": {"table": np.exp, "rows": [1, 2]}}, "a function has none"),
        ({"profile": fireball()}, "a temperature on a grid is given as"),
        ({"profile": {"grid": (*fireball()[:3], fireball()[3].T)}}, r"\(7, 9, 8\)"),
        (
            {"profile": {"grid": (*fireball()[:3], np.nan * fireball()[3])}},
            "at τ, x, y = 0.6, -8, -9: NaN",
        ),
        ({"profile": {"grid": (*fireball()[:3], -fireball()[3])}}, "is negative"),
    ],
)
def test_a_bad_model_is_refused_with_its_place(given, message):
    with pytest.raises(qa.InputError, match=message):
        qa.smed(n0L=5, Rc=1, **given)


def test_a_functions_own_fault_reaches_the_caller_and_noise_is_a_warning():
    with pytest.raises(KeyError):
        qa.smed(n0L=5, Rc=1, profile=lambda t: {}[float(t)])
    random = np.random.default_rng(1)
    with pytest.warns(qa.ToleranceWarning, match="too rough"):
        qa.smed(n0L=5, Rc=1, t_over_L=1, profile=lambda t: 1 + random.random(t.shape))


def test_an_interpolator_is_sampled_over_its_own_range():
    def survival(**model):
        return qa.smed(n0L=5, Rc=1, t_over_L=1, **model)

    tau, q = np.linspace(0.6, 5, 300), np.geomspace(0.01, 100, 999)
    found = survival(profile=PchipInterpolator(tau, 1 / tau))
    exact = survival(profile={"power_law": {"t0": 0.6 / 4.4, "exponent": 1}})
    assert found["smed"] == pytest.approx(exact["smed"], rel=1e-5) and not found.notes
    assert survival(rate=interp1d(q, yukawa(q), kind="cubic"))["smed"] == pytest.approx(
        survival()["smed"], rel=1e-3
    )
    swept = survival(profile={"table": [np.exp, np.cos]})
    assert (
        swept["profile"].tolist() == ["profile exp", "profile cos"]
        and "t/L from 0 to 1" in swept.notes[0]
    )
