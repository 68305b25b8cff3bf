"""No failure of matplotlib costs a result."""

import subprocess
import sys

import pytest

from support import EXAMPLE, ROOT
from support.example_runs import RUNS
from support.real_qgis import run, start_qgis
from wellnet.core.presentation.page import Report

NOT_DRAWN = "This chart could not be drawn"
_IMPORT_ALL = """
import importlib, pathlib, sys
sys.modules.update(matplotlib=None, qgis=None)
for path in pathlib.Path("wellnet/core/reports").glob("*.py"):
    print(importlib.import_module(f"wellnet.core.reports.{path.stem}").__name__)
"""


def unload_matplotlib(patch):
    for name in [name for name in sys.modules if name.split(".")[0] == "matplotlib"]:
        patch.delitem(sys.modules, name)


def validation_report(folder):
    options = {"INPUT": str(EXAMPLE / "wells.geojson"), "VALUE_FIELD": "level_m"}
    model, path = "nugget(1) + spherical(8, 3000)", folder / "report.html"
    results = run("crossvalidate", **options, VARIOGRAM=model, OUTPUT="memory:", REPORT=str(path))
    assert results["OUTPUT"].featureCount() == 140
    return path.read_text(encoding="utf-8")


def test_reports_import_without_matplotlib_or_qgis(tmp_path):
    (tmp_path / "wellnet").symlink_to(ROOT)
    command = [sys.executable, "-c", _IMPORT_ALL]
    assert b"reports.reduce" in subprocess.check_output(command, cwd=tmp_path)


@pytest.mark.parametrize(("name", "parameters"), [each for each in RUNS if each[0] != "import"])
def test_every_report_is_written_without_it_and_every_chart_draws_with_it(
    name, parameters, tmp_path, monkeypatch
):
    start_qgis()
    outputs = {"OUTPUT": "TEMPORARY_OUTPUT", "PREDICTIONS": "TEMPORARY_OUTPUT"}
    drawings, add, path = [], Report.figure, tmp_path / "report.html"
    with monkeypatch.context() as patch:
        unload_matplotlib(patch)
        patch.setitem(sys.modules, "matplotlib", None)
        patch.setattr(
            Report, "figure", lambda self, *chart: (drawings.append(chart), add(self, *chart))
        )
        run(name, **{**outputs, **parameters, "REPORT": str(path)})
    text = path.read_text(encoding="utf-8")
    assert text.count(f"{NOT_DRAWN}: matplotlib is missing") == len(drawings) > 0

    from wellnet.core.presentation.rendering import render

    assert {render(draw).remark for draw, *_ in drawings} == {""}


def test_one_that_breaks_on_import_is_named_as_the_cause(tmp_path, monkeypatch):
    start_qgis()
    (tmp_path / "matplotlib.py").write_text("raise AttributeError('_ARRAY_API <not> found')")
    unload_matplotlib(monkeypatch)
    monkeypatch.syspath_prepend(tmp_path)
    assert "AttributeError: _ARRAY_API &lt;not&gt; found" in validation_report(tmp_path)


def test_a_chart_that_fails_leaves_the_others(tmp_path, monkeypatch):
    monkeypatch.setattr("matplotlib.axes.Axes.hist", lambda *_, **__: 1 / 0)
    text = validation_report(tmp_path)
    assert (text.count(f"{NOT_DRAWN} (ZeroDivisionError"), text.count("<img")) == (1, 1)
