import pytest

from support.tables import Importer


@pytest.fixture
def load(tmp_path):
    return Importer(tmp_path)
