"""Loading the libraries that start-up leaves out, while a new web worker has nothing else to do.

Whatever needs one sooner imports it then. Once a worker has them, the jobs that it forks need not import them either.
"""

import threading
import time
from importlib import import_module

from firmlens.guards import TURN

FOR_THE_FRONT_PAGE = ("scipy.special", "scipy.linalg", "scipy.optimize", "QuantLib")
FOR_LATER = ("scipy.interpolate", "scipy.integrate", "scipy.optimize.elementwise", "sqlalchemy", "scipy.stats")
_PAUSE = 0.05  # seconds before each import, in which a waiting request takes its turn
_FIRST_LOAD = 2.0  # seconds, in which a browser that was waiting for the server has the processor


def begin() -> None:
    """Import the libraries in the background."""
    threading.Thread(target=_import_all, daemon=True).start()


def _import_all() -> None:
    _import_each(FOR_THE_FRONT_PAGE)
    time.sleep(_FIRST_LOAD)
    _import_each(FOR_LATER)


def _import_each(libraries: tuple[str, ...]) -> None:
    for library in libraries:
        time.sleep(_PAUSE)
        with TURN:  # so that no job is forked with an import half done
            import_module(library)
