"""Medium-induced radiation and energy loss of jets in a quark-gluon plasma.

Each kind of result is a function, whose keywords are the parameters of a pipeline:

>>> result = spectrum(rate="htl", n0L=5, Rc=1, x=1, theta_over_dn=[0.5, 2])
>>> result["quark"].shape
(2,)
"""

from . import _core, _kinds
from ._core import InputError
from ._kinds import *
from ._pipelines import average, plot, run
from ._results import Figure, Result, Run
from ._warnings import AntennaWarning, ToleranceWarning

__version__ = _core.VERSION
__all__ = [
    "AntennaWarning",
    "Figure",
    "InputError",
    "Result",
    "Run",
    "ToleranceWarning",
    "average",
    "plot",
    "run",
]
__all__ += _kinds.__all__
