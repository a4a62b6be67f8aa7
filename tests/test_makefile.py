import shutil
import subprocess
import sys

import pytest

from tests.servers import ROOT, needs

OLD_PYTHON = '#!/bin/sh\n[ "$1" = --version ] && echo Python 3.9.6 && exit 0\nexit 1\n'


@pytest.mark.slow
def test_an_old_python_is_refused_with_advice_and_its_environment_is_made_again(tmp_path):
    needs("make")
    shutil.copy(ROOT / "Makefile", tmp_path)
    for name in ("requirements.txt", "pyproject.toml"):
        (tmp_path / name).touch()
    (tmp_path / ".venv" / "bin").mkdir(parents=True)
    for old in (tmp_path / "old", tmp_path / ".venv" / "bin" / "python"):
        old.write_text(OLD_PYTHON)
        old.chmod(0o755)

    def make(target, python):
        return subprocess.run(["make", target, f"PYTHON={python}"], cwd=tmp_path, capture_output=True, text=True)

    refused = make("run", tmp_path / "old")
    assert refused.returncode and "needs Python 3.11 or later, and found Python 3.9.6" in refused.stderr
    assert make(".venv/.made", sys.executable).returncode == 0
    assert subprocess.check_output([tmp_path / ".venv/bin/python", "-c", "import pip; print(1)"]) == b"1\n"
