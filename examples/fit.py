"""Fits the opacity and the screening mass to made-up data: python fit.py fit.png"""

import sys

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import qcd_antenna

Floats = NDArray[np.float64]

NAMES = ("n0L", "mu_GeV")
TRUTH = np.array([5.0, 0.6])
ENERGIES = [2.0, 8.0]
ANGLES = np.geomspace(0.12, 0.8, 12)


def model(parameters: Floats, angles: Floats = ANGLES) -> Floats:
    """ω dI/(dω dθ) outside the antenna, with a row for each energy."""
    opacity, mass = parameters
    result = qcd_antenna.spectrum(
        n0L=opacity,
        mu_GeV=mass,
        L_fm=4,
        dn_rad=0.1,
        omega_GeV=ENERGIES,
        theta_rad=angles,
        measure="per_rad",
        tolerance=1e-4,
    )
    return result["quark"].reshape(len(ENERGIES), -1)


def main(target: str) -> None:
    exact = model(TRUTH)
    errors = 0.03 * exact
    data = np.random.default_rng(1).normal(exact, errors)

    def residuals(parameters: Floats) -> Floats:
        return ((model(parameters) - data) / errors).ravel()

    # The steps of the derivatives must move the spectrum by much more than its numerical error.
    fit = least_squares(residuals, [2.0, 1.0], bounds=([0.5, 0.2], [30, 2]), diff_step=3e-3)
    deviations = np.sqrt(np.diag(np.linalg.inv(fit.jac.T @ fit.jac)))
    for name, value, deviation, truth in zip(NAMES, fit.x, deviations, TRUTH):
        print(f"{name} = {value:.3f} +- {deviation:.3f} (true: {truth})")
    print(f"chi2 = {2 * fit.cost:.1f} for {data.size - len(NAMES)} degrees of freedom")

    figure, axes = plt.subplots(layout="constrained")
    angles = np.geomspace(ANGLES[0], ANGLES[-1], 100)
    for energy, curve, points, bars in zip(ENERGIES, model(fit.x, angles), data, errors):
        (line,) = axes.plot(angles, curve, label=rf"$\omega$ = {energy:g} GeV")
        axes.errorbar(ANGLES, points, bars, fmt="o", color=line.get_color())
    axes.set(xscale="log", yscale="log", xlabel=r"$\theta$ [rad]")
    axes.set_ylabel(r"$\omega\,\mathrm{d}I_q/\mathrm{d}\omega\,\mathrm{d}\theta$")
    axes.legend()
    figure.savefig(target)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
