import pytest
from hypothesis import settings

from support import real_qgis

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def qgis():
    """QGIS in this process, with the plugin loaded."""
    return real_qgis.start_qgis()[0]


@pytest.fixture(scope="session")
def qgis_process(tmp_path_factory):
    return real_qgis.CommandLine(real_qgis.headless_environment(tmp_path_factory.mktemp("qgis")))
