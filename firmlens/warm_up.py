"""Loading the libraries that start-up leaves out, while a new web worker has nothing else to do.

Whatever needs one sooner imports it then. Once a worker has them, the jobs that it forks need not import them either.
"""

import threading
import time
from importlib import import_module

from firmlens.guards import TURN

LIBRARIES = (
    "scipy.special",
    "scipy.linalg",
    "scipy.optimize",
    "scipy.optimize.elementwise",
    "scipy.interpolate",
    "scipy.integrate",
    "QuantLib",
    "scipy.stats",
)
_PAUSE = 0.05  # seconds before each import, in which a waiting request takes its turn


def begin() -> None:
    """Import the libraries in the background."""
    threading.Thread(target=_import_each, daemon=True).start()


def _import_each() -> None:
    for library in LIBRARIES:
        time.sleep(_PAUSE)
        with TURN:  # so that no job is forked with an import half done
            import_module(library)
