"""Writes the spectra of quark and gluon jets in proton–proton collisions, as a table for `jets`.

    pip install --only-binary pythia8mc pythia8mc fastjet
    python jet_spectra.py --energy 200 --radius 0.4 --rapidity 0.6 --range 10 50 \\
        --oversampling 8 rhic.txt

The jets are anti-kT jets of hadrons, without the underlying event, which experiments subtract.
A jet is a quark jet if its cone holds a quark of the hard scattering, and otherwise a gluon jet.
The table has no nuclear parton densities.

pythia8mc runs the files of any folder `python` in the working directory, so start this elsewhere
than in the checkout.
"""

import argparse
import sys
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

import fastjet
import numpy as np
import pythia8mc
from numpy.typing import NDArray

Floats = NDArray[np.float64]

BINS = 24
ROWS = 33
# A histogram's bin is fitted if it has at least this many jets, counted at equal weight.
FEWEST_JETS = 10
# Showers can give a jet more pT than the hard scattering had, so the scatterings start lower.
SOFTEST_SHARE = 0.4
# The degree of the fit in ln pT. R_AA needs the spectrum's slope, which raw bins give too noisily.
DEGREE = 2
NANOBARN_PER_MILLIBARN = 1e6
GLUON = 21


def generator(options: argparse.Namespace) -> Any:
    pythia = pythia8mc.Pythia("", False)
    for setting in (
        f"Beams:eCM = {options.energy}",
        "HardQCD:all = on",
        f"PhaseSpace:pTHatMin = {SOFTEST_SHARE * options.range[0]}",
        "PhaseSpace:bias2Selection = on",
        f"PhaseSpace:bias2SelectionPow = {options.oversampling}",
        "PartonLevel:MPI = off",
        "Random:setSeed = on",
        f"Random:seed = {options.seed}",
        "Print:quiet = on",
    ):
        pythia.readString(setting)
    if not pythia.init():
        sys.exit("Pythia cannot run at this energy and range")
    return pythia


def jets(pythia: Any, options: argparse.Namespace) -> Iterator[tuple[float, bool]]:
    """The pT of each jet of the current event, and whether it is a quark jet."""

    def momentum(particle: Any) -> Any:
        return fastjet.PseudoJet(particle.px(), particle.py(), particle.pz(), particle.e())

    visible = [momentum(own) for own in pythia.event if own.isFinal() and own.isVisible()]
    scattered = [own for own in pythia.process if own.isFinal()]
    quarks = [momentum(own) for own in scattered if own.id() != GLUON]
    definition = fastjet.JetDefinition(fastjet.antikt_algorithm, options.radius)
    clustering = fastjet.ClusterSequence(visible, definition)
    for jet in clustering.inclusive_jets(options.range[0]):
        if abs(jet.rap()) < options.rapidity:
            yield jet.pt(), any(jet.delta_R(quark) < options.radius for quark in quarks)


def smoothed(momenta: Floats, weights: Floats, options: argparse.Namespace) -> tuple[Floats, str]:
    """The spectrum at the table's rows, from a fit to its histogram, and how well that fits."""
    edges = np.geomspace(options.range[0], options.range[1], BINS + 1)
    # np.histogram takes differences of cumulative sums, which would lose the hardest bins.
    bins = np.digitize(momenta, edges)
    sums, squares = (np.bincount(bins, weights**power, BINS + 2)[1:-1] for power in (1, 2))
    used = (sums > 0) & (sums**2 >= FEWEST_JETS * squares)
    if not used[-1] or used.sum() < BINS / 2:
        sys.exit("there are too few hard jets for a fit; raise --events or --oversampling")

    def terms(at: Floats) -> Floats:
        """Powers of ln pT, and the fall toward the kinematic limit."""
        powers = np.vander(np.log(at / options.range[0]), DEGREE + 1)
        return np.column_stack([powers, np.log1p(-2 * at / options.energy)])

    centres = np.sqrt(edges[1:] * edges[:-1])[used]
    errors = np.sqrt(squares[used]) / sums[used]
    measured = np.log(sums[used] / np.diff(edges)[used])
    correction = np.zeros_like(measured)
    # The mean of a steep spectrum over a bin is above its value at the centre. The first fit says
    # by how much.
    for _ in range(2):
        fit = np.linalg.lstsq(terms(centres) / errors[:, None], (measured - correction) / errors)[0]
        inside = np.linspace(edges[:-1], edges[1:], 41)[1::2, used]
        means = np.mean([np.exp(terms(at) @ fit) for at in inside], axis=0)
        correction = np.log(means) - terms(centres) @ fit
    chi2 = np.sum(((measured - np.log(means)) / errors) ** 2)
    rows = np.exp(terms(np.geomspace(options.range[0], options.range[1], ROWS)) @ fit)
    return rows, f"{chi2:.0f} for {used.sum() - fit.size} degrees of freedom"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("table", type=Path, help="the file to write")
    parser.add_argument("--energy", type=float, required=True, help="√s in GeV")
    parser.add_argument("--radius", type=float, required=True, help="the jets' radius")
    parser.add_argument("--rapidity", type=float, required=True, help="the jets' largest |y|")
    parser.add_argument("--range", type=float, nargs=2, required=True, help="of pT, in GeV")
    parser.add_argument(
        "--oversampling",
        type=float,
        default=5,
        help="the power of pT that favours hard scatterings; take about the spectrum's slope",
    )
    parser.add_argument("--events", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if not 0 < options.range[0] < options.range[1] < options.energy / 2:
        parser.error("--range must ascend from above 0 to below half of --energy")
    if min(options.radius, options.rapidity, options.events, options.seed) <= 0:
        parser.error("--radius, --rapidity, --events and --seed must be positive")

    pythia = generator(options)
    found = []
    for _ in range(options.events):
        if pythia.next():
            weight = pythia.infoPython().weight()
            found += [(*jet, weight) for jet in jets(pythia, options)]
    momenta, is_quark, weights = np.reshape(found, (-1, 3)).T
    info = pythia.infoPython()
    weights *= NANOBARN_PER_MILLIBARN * info.sigmaGen() / info.weightSum() / (2 * options.rapidity)
    (quarks, quark_fit), (gluons, gluon_fit) = (
        smoothed(momenta[is_quark == side], weights[is_quark == side], options) for side in (1, 0)
    )
    header = (
        f"Jets in pp collisions at {options.energy:g} GeV, anti-kT with R = {options.radius:g}"
        f" and |y| < {options.rapidity:g}. The spectra are dσ/(dpT dy) in nb/GeV.\n"
        f"From {options.events} events of pythia8mc {version('pythia8mc')}, with the seed"
        f" {options.seed} and the oversampling {options.oversampling:g}, by examples/jet_spectra.py.\n"
        f"The smooth fits have χ² = {quark_fit} (quarks), and {gluon_fit} (gluons).\n"
        "pT_GeV quark gluon"
    )
    rows = np.column_stack([np.geomspace(options.range[0], options.range[1], ROWS), quarks, gluons])
    np.savetxt(options.table, rows, fmt="%.8g", header=header, encoding="utf-8")


if __name__ == "__main__":
    main()
