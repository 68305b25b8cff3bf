"""The zip follows the plugin repository's rules, and works in a clean profile."""

import configparser
import subprocess
import sys
import zipfile
from pathlib import PurePosixPath

import pytest

import wellnet
from support import ROOT
from support.real_qgis import CommandLine, headless_environment, rows

_TEXT_AND_PICTURES = {
    ".py",
    ".txt",
    ".md",
    ".css",
    ".svg",
    ".png",
    ".csv",
    ".geojson",
    ".model3",
    ".mat",
    ".pst",
    "",
}
_REQUIRED = "name description about version author email repository tracker homepage icon"


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    command = [
        sys.executable,
        ROOT / "scripts" / "build_plugin.py",
        tmp_path_factory.mktemp("dist"),
    ]
    with zipfile.ZipFile(subprocess.check_output(command, text=True).strip()) as opened:
        yield opened


def test_it_has_one_top_folder_and_nothing_that_is_forbidden(archive):
    paths = [PurePosixPath(name) for name in archive.namelist()]
    assert {path.parts[0] for path in paths} == {"wellnet"}
    assert {"__init__.py", "metadata.txt", "LICENSE"} <= {
        p.name for p in paths if len(p.parts) == 2
    }
    assert {path.suffix for path in paths} <= _TEXT_AND_PICTURES
    assert not {"tests", "scripts", "__pycache__"} & {part for path in paths for part in path.parts}
    assert not any(archive.read(name).startswith(b"#!") for name in archive.namelist())
    assert sum(entry.file_size for entry in archive.infolist()) < 25e6


def test_the_metadata_is_complete_and_agrees_with_the_package(archive):
    parser = configparser.ConfigParser()
    parser.read_string(archive.read("wellnet/metadata.txt").decode())
    metadata = parser["general"]
    assert all(metadata[key] for key in _REQUIRED.split())
    assert metadata["version"] == wellnet.__version__
    assert (metadata["qgisMinimumVersion"], metadata["qgisMaximumVersion"]) == ("3.22", "4.99")
    assert f"wellnet/{metadata['icon']}" in archive.namelist()


def test_bandit_finds_nothing(archive, tmp_path):
    archive.extractall(tmp_path)
    command = [sys.executable, "-m", "bandit", "--quiet", "--ignore-nosec", "--recursive", tmp_path]
    finished = subprocess.run(command, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stdout + finished.stderr


@pytest.mark.usefixtures("qgis")
def test_it_installs_into_a_clean_profile_and_runs_the_main_job(archive, tmp_path):
    environment = headless_environment(tmp_path)
    del environment["QGIS_PLUGINPATH"]
    plugins = tmp_path / "profile" / "profiles" / "default" / "python" / "plugins"
    archive.extractall(plugins)
    results = CommandLine(environment).run(
        "wellnet:reduce",
        INPUT=plugins / "wellnet" / "resources" / "example" / "wells.geojson",
        VALUE_FIELD="level_m",
        KEEP_COUNT=70,
        EFFORT="quick",
        OUTPUT=tmp_path / "ranked.gpkg",
        REPORT=tmp_path / "report.html",
    )
    assert sum(row["keep"] for row in rows(results["OUTPUT"])) == 70
    assert "Keep 70 of the 140 wells" in (tmp_path / "report.html").read_text()
