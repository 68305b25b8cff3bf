"""The public networks that some tests and benchmarks read. They are not in the repository."""

import os
from pathlib import Path

import pytest

from . import ROOT

FOLDER = Path(os.environ.get("WELLNET_DATA", ROOT.parent / "shared" / "data"))


def real_data(relative_path):
    """Return the path of a data file, or skip the test when it is absent."""
    path = FOLDER / relative_path
    if not path.exists():
        pytest.skip(f"{relative_path} is absent; set WELLNET_DATA to the folder that holds it")
    return path
