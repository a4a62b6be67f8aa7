import os
import tempfile

import pytest

import firmlens  # noqa: F401  (it keeps BLAS to one thread, so that the workers do not spin against each other)
from pricing import Case
from pricing.analysis.review.comparison import compared

# The app makes its job folder on import, so this cannot wait for a fixture.
_STATE = tempfile.TemporaryDirectory(prefix="firmlens-tests-")
os.environ["FIRMLENS_STATE_DIR"] = _STATE.name
os.environ["FIRMLENS_LIBRARY_URL"] = f"sqlite:///{_STATE.name}/library.sqlite"  # never the developer's own


def pytest_collection_modifyitems(items):
    """A test that needs every model fitted is slow, however little it does itself."""
    for item in items:
        if "reviewed" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def reviewed():
    """General Motors with every model fitted. Tests that use it share the group "review", so it is made once."""
    return compared(Case.example("gm-2011-04-18"))
