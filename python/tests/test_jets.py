"""Jets with showers, and the example that fits them to the LHC's data."""

import re
import runpy
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import yaml

import qcd_antenna as qa

JETS = {
    "rate": "htl",
    "T_GeV": 0.25,
    "L_fm": 4,
    "cone_rad": 0.4,
    "omega_min_GeV": 1,
    "omega_max_GeV": 20,
    "pT_bins_GeV": np.array([100, 200, 400]),
    "elastic": True,
}


def test_spectra_may_be_arrays_or_a_frame():
    law = qa.raa(jets={"power_law": {"index": 6, "quark_fraction": 0.25}}, **JETS)
    momenta = np.geomspace(50, 500, 12)
    quarks, gluons = momenta**-6, 3 * momenta**-6
    frame = pd.DataFrame({"gluon": gluons, "pT": momenta, "quark": quarks})
    for table in ((momenta, quarks, gluons), frame):
        assert qa.raa(jets=table, **JETS)["R_AA"] == pytest.approx(law["R_AA"], rel=1e-7)
    with pytest.raises(qa.InputError, match="does not fall"):
        qa.raa(jets=(momenta, quarks, gluons[::-1]), **JETS)


def test_the_example_fits_the_coupling_that_the_pipeline_has(root):
    example = root / "examples/fit_lhc.py"
    pipeline = yaml.safe_load((root / "pipelines/lhc.yaml").read_text(encoding="utf-8"))
    parameters = pipeline["parameters"]
    assert runpy.run_path(str(example))["JETS"].items() <= parameters.items()
    printed = subprocess.run(
        [sys.executable, example, "fit"], capture_output=True, text=True, check=True
    )
    alpha_s, _, sampling, chi2, _ = map(float, re.findall(r" (\d[\d.]*)", printed.stdout))
    assert abs(alpha_s - parameters["alpha_s"]) < 0.001 < sampling < 0.004 and chi2 < 5


def test_a_heavy_quark_loses_less_and_a_hard_gluon_gets_a_warning():
    quark = {**JETS, "emitter": "quark", "masses": "thermal", "omega_max_GeV": 5}
    del quark["pT_bins_GeV"]
    masses = np.array([0, 1.5, 4.8])
    light, charm, beauty = qa.energy_loss(**quark, quark_mass_GeV=masses, E_GeV=12)["energy_GeV"]
    assert light > charm > beauty
    with pytest.warns(UserWarning, match="over half the energy of a leg"):
        qa.energy_loss(**quark, quark_mass_GeV=4.8, E_GeV=8)
    with pytest.raises(qa.InputError, match="below its mass"):
        qa.energy_loss(**quark, quark_mass_GeV=4.8, E_GeV=4)
