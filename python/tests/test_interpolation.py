"""Polynomials that stand in for a call."""

import pickle

import numpy as np
import pyarrow as pa
import pytest

import qcd_antenna as qa

JET = {"emitter": "gluon", "cone_rad": 0.4, "omega_min_GeV": 1, "omega_max_GeV": 20, "jobs": 1}


def survival(**varied):
    return qa.smed(**{"T_GeV": 0.3, "L_fm": 3, "dn_rad": 0.1, "t_over_L": [0.5, 1], **varied})


def loss(alpha_s):
    return qa.energy_loss(T_GeV=0.3, L_fm=3, method="glv", alpha_s=alpha_s, **JET)


def table(**columns):
    return qa.Result({name: np.atleast_1d(own) for name, own in columns.items()})


def test_it_calls_once_for_each_node_and_never_again():
    calls = []
    model = qa.interpolate(lambda L_fm: calls.append(L_fm) or survival(L_fm=L_fm), L_fm=(1, 4))
    for length in (1, 2.2, 4):
        assert model(L_fm=length)["L_fm"].tolist() == [length] * 2
    np.testing.assert_allclose(calls, 2 ** (1 - np.cos(np.linspace(0, np.pi, 9))))
    assert (calls[0], calls[-1]) == (1, 4)


@pytest.mark.parametrize(("nodes", "accuracy"), [(5, 0.5), (9, 5e-3)])
def test_each_value_is_within_its_own_error(nodes, accuracy):
    # The table at the default, 0.3, may have no column for the coupling.
    model = qa.interpolate(loss, nodes=nodes, alpha_s=(0.15, 0.3))
    for alpha_s in (0.16, 0.22, 0.29):
        found, direct = model(alpha_s=alpha_s), loss(alpha_s)
        assert list(found) == list(direct) and found["emitter"] == "gluon"
        for name in ("gluons", "energy", "energy_GeV"):
            error = found.get(f"{name}_error", found["error"])
            assert abs(found[name] - direct[name]) <= error < accuracy * direct[name]
        for name in ("n0L", "mD_GeV", "x_max"):
            assert found[name] == pytest.approx(direct[name], rel=1e-12)


def test_two_parameters_have_all_pairs_of_nodes_and_survive_a_pickle():
    calls = []
    model = qa.interpolate(
        lambda **point: calls.append(point) or survival(**point),
        nodes=8,
        T_GeV=(0.2, 0.4),
        L_fm=(2, 5),
    )
    model = pickle.loads(pickle.dumps(model))
    assert len(calls) == 64
    for point in ({"T_GeV": 0.21, "L_fm": 4.4}, {"L_fm": 2.5, "T_GeV": 0.37}):
        found = model(**point)
        assert (abs(found["smed"] - survival(**point)["smed"]) <= found["error"]).all()
        assert found["error"].max() < 3e-3


def test_an_average_keeps_its_sampling_error_apart():
    def mean(alpha_s):
        collision = {"glauber": {"nucleus": "Pb", "centrality": "0-10"}}
        each = qa.smed(profile=collision, paths=8, dn_rad=0.05, t_over_L=1, alpha_s=alpha_s)
        return qa.average(each)

    found, direct = qa.interpolate(mean, alpha_s=(0.15, 0.35))(alpha_s=0.22), mean(0.22)
    assert found["sampling_error"] == pytest.approx(direct["sampling_error"], rel=1e-4)
    assert abs(found["smed"] - direct["smed"]) <= found["error"] < 1e-3 * found["sampling_error"]


def test_an_error_has_the_last_modes_of_its_values_and_the_errors_of_the_nodes():
    def compute(a):
        square = 2 * np.log(a) ** 2 - 1  # the Chebyshev polynomial T₂
        rough = {"n0L": 1e6 * square, "beyond_1_rad": 1e6 * square}
        return table(Q=3 * square, energy=square, p0=5 * square, p0_error=0, error=0.1, **rough)

    found = qa.interpolate(compute, nodes=3, a=(1 / np.e, np.e))(a=np.exp(0.5))
    # The weights are -1/8, 3/4 and 3/8.
    assert found["error"] == pytest.approx(3 + 1.25 * 0.1)
    assert found["p0_error"] == pytest.approx(5) and found["Q"] == pytest.approx(-1.5)


def test_an_error_that_repeats_another_still_does():
    def compute(E_GeV):
        return qa.splitting(process="g_to_gg", E_GeV=E_GeV, z=0.3, T_GeV=0.3, L_fm=2, method="glv")

    found = qa.interpolate(compute, nodes=3, E_GeV=(20, 200))(E_GeV=50)
    assert found["error"] == found["dI_dz_error"] > abs(found["dI_dz"] - compute(50)["dI_dz"])


def test_a_value_that_some_nodes_lack_is_empty_with_a_note():
    found = qa.interpolate(lambda n0L: qa.decoherence(n0L=n0L, Rc=1), n0L=(1, 12))(n0L=10)
    assert pa.table(found)["t_d_over_L"].null_count == 1 and np.isfinite(found["error"])
    assert "`t_d_over_L` is empty in the rows where any node has no value" in found.notes


def test_a_result_is_its_callers_own():
    model = qa.interpolate(survival, nodes=3, L_fm=(1, 4))
    model(L_fm=2)["t_over_L"][:] = 0
    assert model(L_fm=2)["t_over_L"].tolist() == [0.5, 1]


@pytest.mark.parametrize(
    ("point", "message"),
    [
        *(
            ({"L_fm": bad}, "L_fm: expected one number from 1.0 to 4.0")
            for bad in (0.9, 4.01, np.nan, "2", [2])
        ),
        ({}, "a value for L_fm.*found none"),
        ({"L_fm": 2, "T_GeV": 1}, "found L_fm, T_GeV"),
    ],
)
def test_a_bad_point_is_refused(point, message):
    with pytest.raises(qa.InputError, match=message):
        qa.interpolate(survival, nodes=3, L_fm=(1, 4))(**point)


@pytest.mark.parametrize(
    ("compute", "keys", "message"),
    [
        *(
            (survival, {"a": bad}, "interpolate.a: expected")
            for bad in (2, (0, 1), (2, 1), (1, np.inf), (1, 2, 3), "12")
        ),
        *((survival, {"a": (1, 2), "nodes": bad}, "nodes: expected") for bad in (2, 4.5, 1000)),
        (survival, {}, "expected a parameter's range"),
        (survival, dict.fromkeys("abcdef", (1, 2)), "531441 calls"),
        (None, {"a": (1, 2)}, "expected a function"),
        (lambda a: a, {"a": (1, 2)}, "gave a float at a=1"),
        (lambda a: survival(t_over_L=[1] * int(a)), {"a": (1, 2)}, "same rows.* 2 at a=2"),
        (lambda a: survival(rate="htl" if a < 2 else "yukawa"), {"a": (1, 2)}, "text in `rate`"),
        (lambda a: table(error=0, **{f"v{a:.0f}": 1}), {"a": (1, 2)}, "only some nodes"),
        (lambda a: table(v=a), {"a": (1, 2)}, "`v` needs a column `v_error` or `error`"),
    ],
)
def test_what_cannot_be_interpolated_is_refused(compute, keys, message):
    with pytest.raises(qa.InputError, match=message):
        qa.interpolate(compute, **keys)
