"""Evolutions and starts as h5py writes them, and as arrays."""

import h5py
import numpy as np
import pytest

import qcd_antenna as qa

TAU, X, Y = 0.6 + 0.5 * np.arange(8), np.linspace(-6, 6, 13), np.linspace(-7, 7, 15)
MESH = np.meshgrid(TAU, X, Y, indexing="ij")
T = 0.27 * (0.6 / MESH[0]) ** (1 / 3) * np.exp(-((MESH[1] - 1) ** 2) / 12 - MESH[2] ** 2 / 20)
VX, VY = 0.05 * MESH[1], 0.03 * MESH[2]
STARTS = T[0, :, 1:-1] ** 6
LAYOUTS = [{}, {"chunks": (4, 5)}, {"chunks": (4, 5), "compression": "gzip", "shuffle": True}]


def spectra(profile, **more):
    profile = {"freeze_out_GeV": 0.15, **profile}
    given = {"rate": "htl", "omega_GeV": 3, "paths": 4, "tolerance": 0.01}
    return qa.single_emitter(profile=profile, **given, **more)["x_dI_dx"]


def write_jet_data(path, libver, layout):
    with h5py.File(path, "w", libver=libver) as file:
        event = file.create_group("Event")
        limits = {"XL": -6, "XH": 6, "YL": -7, "YH": 7}
        event.attrs.update({name: np.array([own], "i4") for name, own in limits.items()})
        event.attrs.update({"DX": [1.0], "DY": [1.0], "Tau0": [0.6], "dTau": [0.5]})
        for index, time in enumerate(TAU):
            frame = event.create_group(f"Frame_{index:04}")
            frame.attrs["Time"] = [time]
            for name, values in {"Temp": T, "Vx": VX, "Vy": VY}.items():
                frame.create_dataset(name, data=values[index], **layout)


@pytest.mark.parametrize("libver", ["earliest", "latest"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_hdf5_in_any_layout_gives_what_its_arrays_give(libver, layout):
    write_jet_data("JetData.h5", libver, layout)
    with h5py.File("trento.hdf5", "w", libver=libver) as file:
        for event in range(12):
            file.create_dataset(
                f"event_{event}", data=STARTS.T if event == 10 else STARTS, **layout
            )
    found = spectra(
        {"grid": "JetData.h5", "flow": True},
        starts={"table": "trento.hdf5", "step_fm": 1, "event": 10},
    )
    expected = spectra({"grid": (TAU, X, Y, T, VX, VY), "flow": True}, starts=(X, Y[1:-1], STARTS))
    assert found == pytest.approx(expected, rel=1e-9)
    assert found != pytest.approx(spectra({"grid": "JetData.h5"}, starts=(X, Y[1:-1], STARTS)))


def test_events_take_the_starts_of_their_own_number_from_one_file():
    for event in (1, 2):
        np.savetxt(
            f"ev{event}.txt", np.c_[(*(own.ravel() for own in MESH), T.ravel() * (1 + event / 100))]
        )
    with h5py.File("trento.hdf5", "w") as file:
        for event in range(3):
            file[f"event_{event}"] = np.eye(1, 81, 39 + event).reshape(9, 9)
    starts = {"table": "trento.hdf5", "step_fm": 1, "event": "same"}
    profile = {"events": "ev*.txt", "freeze_out_GeV": 0.15, "starts": starts}
    result = qa.decoherence(profile=profile, dn_rad=0.1, paths=16)
    assert result["start_x_fm"].reshape(2, 16).mean(axis=1) == pytest.approx([0, 1], abs=0.1)


def test_events_may_be_arrays():
    events = [(TAU, X, Y, T), (TAU, X, Y, 0.95 * T)]
    both = spectra({"events": events})
    assert len(both) == 8
    assert both[4:] == pytest.approx(spectra({"events": events[::-1]})[:4])


def test_times_may_be_a_column_and_starts_a_mesh():
    expected = spectra({"grid": (TAU, X, Y, T)}, starts=(X, Y, T[0]))
    mesh = (MESH[1][0], MESH[2][0], T[0])
    assert spectra({"grid": (TAU[:, None], X, Y, T)}, starts=mesh) == pytest.approx(expected)
    history = [
        qa.single_emitter(profile=(times, T[:, 7, 7]), n0L=3, x=1)["x_dI_dx"]
        for times in (TAU, TAU[:, None])
    ]
    assert history[0] == history[1]
    with pytest.raises(qa.InputError, match=r"\(13,\), \(15,\), \(15, 13\)"):
        spectra({"grid": (TAU, X, Y, T)}, starts=(X, Y, T[0].T))
