"""Fits the coupling to the LHC's jets, and says how well the pipeline `lhc` then describes them.

    python fit_lhc.py fit                  # α_s for HTL, from ATLAS's R_AA in 0-10%
    python fit_lhc.py fit Yukawa "matched oscillator"
    python fit_lhc.py compare              # χ² of `lhc` for every set of data

The data are read from the folder pipelines/data of the checkout.
"""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar

import qcd_antenna

Floats = NDArray[np.float64]

DATA = Path(__file__).parent.parent / "pipelines" / "data"
# The settings of the pipeline `lhc`.
JETS: dict[str, Any] = {
    "profile": {"glauber": {"nucleus": "Pb", "centrality": "0-10"}},
    "rate": "htl",
    "elastic": True,
    "cone_rad": 0.4,
    "omega_min_GeV": 0.5,
    "omega_max_GeV": 100,
    "tolerance": 0.01,
}
# The rates that `lhc` compares, and then other choices that it could have made.
MODELS: dict[str, dict[str, Any]] = {
    "HTL": {},
    "Yukawa": {"rate": "yukawa"},
    "matched oscillator": {"rate": "oscillator", "qhat_GeV2_per_fm": {"match": "htl"}},
    "HTL at first order": {"method": "glv"},
    "total coherence": {"coherence": "total"},
    "thermal mass": {"masses": "thermal"},
    "no elastic loss": {"elastic": False},
    "gluons from 0.25 GeV": {"omega_min_GeV": 0.25},
    "gluons from 1 GeV": {"omega_min_GeV": 1},
}
# A cubic through ln R_AA at these couplings is good to 0.001 between them.
COUPLINGS = [0.16, 0.20, 0.26, 0.32]
# For each table of `lhc`: the file with its data, the column, and the columns that tell blocks apart.
COMPARISONS = {
    "lhc-centrality": ("atlas-raa.txt", "R_AA", ["case"]),
    "lhc-soft": ("alice-raa.txt", "R_AA", ["cone_rad"]),
    "lhc-radius": ("cms-raa.txt", "R_AA", ["profile", "pT_GeV"]),
    "lhc-groomed": ("atlas-groomed.txt", "R_AA", ["pT_GeV"]),
    "lhc-v2": ("atlas-v2.txt", "v2", ["profile"]),
}
ABSCISSAS = {"pT_GeV": "pT_GeV", "rg_rad": "rg_rad", "R": "cone_rad"}


class Block(NamedTuple):
    title: str
    columns: dict[str, Floats]

    def chi2(self, name: str, model: Floats) -> float:
        """The errors are independent from point to point, but for their common part."""
        errors = self.columns["error"]
        common = self.columns.get("common", 0 * errors)
        covariance = np.diag(errors**2 - common**2) + np.outer(common, common)
        residuals = model - self.columns[name]
        return float(residuals @ np.linalg.solve(covariance, residuals))


def blocks(file: str) -> Iterator[Block]:
    for text in re.split(r"\n\n+", (DATA / file).read_text(encoding="utf-8"))[1:]:
        title, header, *rows = text.replace("# ", "").splitlines()
        yield Block(title, dict(zip(header.split(), np.loadtxt(rows).T)))


def fit(model: str, paths: int) -> None:
    data = next(blocks("atlas-raa.txt"))
    centres, halves = data.columns["pT_GeV"], data.columns["half_width"]
    edges = [*(centres - halves), centres[-1] + halves[-1]]
    each = qcd_antenna.raa(
        **JETS | MODELS[model], pT_bins_GeV=edges, paths=paths, alpha_s=COUPLINGS
    )
    mean = qcd_antenna.average(each)

    def best(values: Floats) -> tuple[float, float, float]:
        """The coupling, its error from Δχ² = 1, and χ²."""
        logarithms = np.log(values).reshape(len(COUPLINGS), -1).T
        curves = [Polynomial.fit(COUPLINGS, own, len(COUPLINGS) - 1) for own in logarithms]

        def chi2(alpha_s: float) -> float:
            return data.chi2("R_AA", np.exp([curve(alpha_s) for curve in curves]))

        found, step = minimize_scalar(chi2, bounds=(COUPLINGS[0], COUPLINGS[-1])), 1e-3
        if not COUPLINGS[0] + step < found.x < COUPLINGS[-1] - step:
            raise SystemExit(f"{model}: the best coupling is outside {COUPLINGS}")
        curvature = (chi2(found.x + step) + chi2(found.x - step) - 2 * found.fun) / step**2
        return found.x, np.sqrt(2 / curvature), found.fun

    alpha_s, error, chi2 = best(mean["R_AA"])
    # All bins have the same paths, so their sampling errors move together.
    sampling = abs(best(mean["R_AA"] + mean["sampling_error"])[0] - alpha_s)
    print(
        f"{model}: alpha_s = {alpha_s:.4f} +- {error:.4f} (data) +- {sampling:.4f} (paths),"
        f" chi2 = {chi2:.1f} for {centres.size} points"
    )


def compare() -> None:
    tables = qcd_antenna.run("lhc", out=None).tables
    for output, (file, name, keys) in COMPARISONS.items():
        table = tables[output]
        labels = list(zip(*(table[key] for key in keys)))
        for label, data in zip(dict.fromkeys(labels), blocks(file), strict=True):
            abscissa, places = next(iter(data.columns.items()))
            is_own = np.array([own == label for own in labels])
            at = table[ABSCISSAS[abscissa]]
            rows = [np.flatnonzero(is_own & np.isclose(at, place))[0] for place in places]
            model = table[name][rows]
            ratios = model / data.columns[name]
            print(
                f"{file}, {data.title}: chi2 = {data.chi2(name, model):.1f} for {places.size} points"
                + (f", model/data {ratios.min():.2f} to {ratios.max():.2f}" if name != "v2" else "")
            )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("task", choices=["fit", "compare"])
    parser.add_argument("models", nargs="*", default=["HTL"], help=", ".join(MODELS))
    parser.add_argument("--paths", type=int, default=128)
    options = parser.parse_args()
    if unknown := set(options.models) - set(MODELS):
        parser.error(f"there is no model {unknown.pop()!r}")
    if options.task == "compare":
        compare()
    else:
        for model in options.models:
            fit(model, options.paths)


if __name__ == "__main__":
    main()
