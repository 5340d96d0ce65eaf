"""Times one call for each line that it is given. It is the other side of `python.rs`."""

import json
import sys
import time

import numpy as np

import qcd_antenna
from qcd_antenna import _core

for line in sys.stdin:
    kind, given, is_new = json.loads(line)
    keywords = {key: np.array(own) if isinstance(own, list) else own for key, own in given.items()}
    if is_new:
        _core.forget()
    start = time.perf_counter()
    getattr(qcd_antenna, kind)(**keywords)
    print(time.perf_counter() - start, flush=True)
