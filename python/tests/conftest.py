import subprocess
import sys
from pathlib import Path

import pytest

from qcd_antenna import _core


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Each test starts in an empty folder, with nothing in memory."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("ANTENNA_CACHE", raising=False)
    _core.forget()


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def antenna():
    def run(*arguments):
        program = Path(sys.executable).with_name("antenna")
        return subprocess.run([program, *arguments], capture_output=True, text=True, check=False)

    return run
