"""Choose how many sites to open, where, and with how many servers, with queues taken into account and a proof.

Make an instance with `from_graph`, `from_streets`, `from_matrix`, `from_points`, `from_file` or `read`, and `solve` it:

>>> import queueloc
>>> instance = queueloc.from_matrix([[1, 4], [5, 2], [3, 3]], demand=[10, 20, 5], facilities=1)
>>> result = queueloc.solve(instance)
>>> result.status, result.objective, result.sites
('optimal', 95.0, [1])

Keywords are the flags of the `queueloc` command. Nothing else needs to be installed; NumPy, pandas, GeoPandas,
NetworkX and Matplotlib are used when you give or ask for their objects.
"""

from . import _core
from ._checks import CertificateCheck, Simulation, Verdict, check, export, simulate, verify
from ._instance import Instance, generate, read
from ._plans import Assignment
from ._reading import from_file, from_graph, from_matrix, from_points, from_streets
from ._result import Facility, Result
from ._solving import Progress, evaluate, solve
from ._sweeps import Sweep, sweep
from .errors import FileError, InputError, InternalError, Interrupted, QueuelocError, QueuelocWarning

__version__: str = _core.version()

__all__ = [
    "Assignment",
    "CertificateCheck",
    "Facility",
    "FileError",
    "InputError",
    "Instance",
    "InternalError",
    "Interrupted",
    "Progress",
    "QueuelocError",
    "QueuelocWarning",
    "Result",
    "Simulation",
    "Sweep",
    "Verdict",
    "check",
    "evaluate",
    "export",
    "from_file",
    "from_graph",
    "from_matrix",
    "from_points",
    "from_streets",
    "generate",
    "read",
    "simulate",
    "solve",
    "sweep",
    "verify",
]
