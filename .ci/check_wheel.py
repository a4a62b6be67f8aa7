"""Builds the wheel, installs it in a new environment, and serves it from a folder that holds look-alike modules."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

from tests.servers import ROOT, fetch, free_port, serving

os.environ.pop("PYTHONPATH", None)
with tempfile.TemporaryDirectory() as scratch:
    folder = Path(scratch)
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--outdir", folder, ROOT], check=True, stdout=subprocess.DEVNULL
    )
    subprocess.run([sys.executable, "-m", "venv", folder / "env"], check=True)
    tools = folder / "env" / "bin"
    subprocess.run([tools / "pip", "install", "--quiet", *folder.glob("*.whl")], check=True)
    fit = "from pricing import *; assert calibrate('barone', Case.example('lehman-2008-09-12')).converged"
    subprocess.run([tools / "python", "-c", fit], check=True, cwd=folder)
    kernels = "from pricing.numerics import compiled; assert compiled.kernels"
    subprocess.run([tools / "python", "-c", kernels], check=True, cwd=folder)
    review = ["report", "simulated-2024-06-28", "-o", "review.pdf"]  # needs the template and the data files
    subprocess.run([tools / "firmlens", *review], check=True, cwd=folder)
    library = os.environ | {"FIRMLENS_LIBRARY_URL": f"sqlite:///{folder / 'library.sqlite'}"}
    subprocess.run([tools / "firmlens", "library", "list"], check=True, cwd=folder, env=library)  # needs the migrations

    for decoy in ("app.py", "pricing.py"):
        (folder / decoy).write_text("raise SystemExit('the wrong module was imported')")
    port = free_port()
    with serving([tools / "firmlens", "--port", str(port)], port, cwd=folder) as url:
        assert "General Motors" in fetch(f"{url}/_dash-layout")
        assert "explore-term" in fetch(f"{url}/_dash-dependencies")
        assert ".headline" in fetch(f"{url}/assets/style.css")

    plain = folder / "plain"
    build = [sys.executable, "-m", "build", "--wheel", "--outdir", plain, ROOT]
    subprocess.run(build, check=True, capture_output=True, env=os.environ | {"CC": "no-such-compiler"})
    assert list(plain.glob("*-py3-none-any.whl"))
print("The wheel installs and serves, and one can be built without a compiler.")
