import os
import tempfile

# The app makes its job folder on import, so this cannot wait for a fixture.
_STATE = tempfile.TemporaryDirectory(prefix="firmlens-tests-")
os.environ["FIRMLENS_STATE_DIR"] = _STATE.name
