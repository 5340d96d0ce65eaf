"""Times a step of a fit of α_s to R_AA, directly and through `interpolate`: python fit.py [JOBS]"""

import sys
import time
import timeit
from pathlib import Path
from runpy import run_path

import numpy as np

import qcd_antenna as qa

JETS = run_path(str(Path(__file__).parents[2] / "examples" / "fit_lhc.py"))["JETS"]
# ATLAS's bins in 0-10%.
EDGES = [100, 112, 125, 141, 158, 177, 199, 223, 251, 281, 316, 354, 398, 501, 630, 999]
JOBS = int(sys.argv[1]) if sys.argv[1:] else None
ALPHA_S = 0.22


def mean(alpha_s: float) -> qa.Result:
    each = qa.raa(**JETS, pT_bins_GeV=EDGES, paths=32, alpha_s=alpha_s, jobs=JOBS)
    return qa.average(each, jobs=JOBS)


start = time.perf_counter()
direct = mean(ALPHA_S)
first = time.perf_counter() - start
model = qa.interpolate(mean, nodes=9, alpha_s=(0.15, 0.35))
setup = time.perf_counter() - start - first
later = min(timeit.repeat(lambda: model(alpha_s=ALPHA_S), number=1000)) / 1000
found = model(alpha_s=ALPHA_S)
miss = np.abs(found["R_AA"] - direct["R_AA"])

print(f"the first call, on 32 paths:   {first:.2f} s")
print(f"the 9 nodes:                   {setup:.1f} s")
print(f"a new alpha_s, interpolated:   {later * 1e6:.1f} µs, {first / later:,.0f} times faster")
print(f"its miss of the direct R_AA:   up to {miss.max():.1e}")
print(f"its reported error:            {found['error'].min():.1e} to {found['error'].max():.1e}")
print(f"the miss over that error:      up to {(miss / found['error']).max():.2f}")
