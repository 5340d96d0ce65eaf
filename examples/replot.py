"""Replots a spectrum with pandas and matplotlib: python replot.py out/spectrum.parquet plot.png"""

import json
import sys

import matplotlib.pyplot as plt
import pandas as pd
import pyarrow.parquet as pq


def replot(source: str, target: str) -> None:
    recipe = json.loads(pq.read_metadata(source).metadata[b"antenna.recipe"])
    print("computed with", recipe["parameters"])

    figure, axes = plt.subplots()
    for (rate, method, n0L, Rc, x), curve in pd.read_parquet(source).groupby(
        ["rate", "method", "n0L", "Rc", "x"]
    ):
        # A missing value at the cone's edge keeps the line from bridging the jump.
        curve = pd.concat([curve, pd.DataFrame({"theta_over_dn": [1.0]})]).sort_values(
            "theta_over_dn"
        )
        label = f"{rate}, {method}, $n_0L$={n0L:g}, $R_c$={Rc:g}, $x$={x:g}"
        axes.plot(curve.theta_over_dn, curve.quark, label=label)
        axes.fill_between(
            curve.theta_over_dn, curve.quark - curve.error, curve.quark + curve.error, alpha=0.3
        )
    axes.set(
        xscale="log", xlabel=r"$\theta/\delta n$", ylabel=r"$x\,d^2I_q/dx\,d(\theta/\delta n)$"
    )
    axes.legend()
    figure.savefig(target)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    replot(sys.argv[1], sys.argv[2])
