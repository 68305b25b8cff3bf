import shutil

import pytest

from support.desktop import Desktop


@pytest.fixture(scope="session")
def desktop(tmp_path_factory):
    """One desktop QGIS for all of these tests."""
    if not shutil.which("xvfb-run"):
        pytest.skip("xvfb-run is absent; scripts/setup --dev installs it")
    started = Desktop(tmp_path_factory.mktemp("desktop"))
    yield started
    started.close()
