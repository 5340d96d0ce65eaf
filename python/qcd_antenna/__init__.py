"""Medium-induced radiation and energy loss of jets in a quark-gluon plasma.

Each kind of result is a function, whose keywords are the parameters of a pipeline:

>>> result = spectrum(rate="htl", n0L=5, Rc=1, x=1, theta_over_dn=[0.5, 2])
>>> result["quark"].shape
(2,)
"""

from typing import TYPE_CHECKING

from . import _core, _kinds
from ._core import InputError as InputError
from ._interpolation import Interpolant as Interpolant
from ._interpolation import interpolate as interpolate
from ._kinds import *
from ._pipelines import average as average
from ._pipelines import plot as plot
from ._pipelines import run as run
from ._results import Figure as Figure
from ._results import Result as Result
from ._results import Run as Run
from ._warnings import AntennaWarning as AntennaWarning
from ._warnings import ToleranceWarning as ToleranceWarning

__version__ = _core.VERSION
# mypy cannot follow a list that is computed. Without one, it exports the names that are imported above.
if not TYPE_CHECKING:
    __all__ = ["AntennaWarning", "Figure", "InputError", "Result", "Run", "ToleranceWarning"]
    __all__ += ["Interpolant", "average", "interpolate", "plot", "run"]
    __all__ += _kinds.__all__
