"""The plugin loads on QGIS 4.2's dialogs (emulated), and a part that fails takes no other down."""

import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from qgis import utils
from qgis.core import QgsApplication
from qgis.PyQt.QtWidgets import QMessageBox

from support import desktop_user as user
from support.desktop import in_desktop
from support.desktop_qgis4 import dialogs_of_qgis_4_2


def algorithms():
    provider = QgsApplication.processingRegistry().providerById("wellnet")
    return {algorithm.name() for algorithm in provider.algorithms()} if provider else set()


def enable():
    with pytest.MonkeyPatch.context() as patch:
        # QGIS would wait for someone to close its error window.
        patch.setattr(utils, "showException", lambda *error, **options: pytest.fail(str(error)))
        return utils.loadPlugin("wellnet") and utils.startPlugin("wellnet")


@contextmanager
def disabled():
    """Disable the plugin, and yield a patcher and the log. Afterwards all is as it was."""
    logged = []

    def note(message, tag, level):
        if tag == "WellNet":
            logged.append(message)

    utils.unloadPlugin("wellnet")
    utils.iface.messageBar().clearWidgets()
    QgsApplication.messageLog().messageReceived.connect(note)
    try:
        with pytest.MonkeyPatch.context() as patch:
            yield patch, logged
    finally:
        QgsApplication.messageLog().messageReceived.disconnect(note)
        utils.unloadPlugin("wellnet")
        utils.iface.messageBar().clearWidgets()
        assert enable()


def messages():
    return [item.text() for item in utils.iface.messageBar().items()]


def fail(*arguments):
    raise RuntimeError("a <made-up> fault")


@in_desktop
def test_on_4_2_the_example_runs_and_unloading_cancels_a_docked_run():
    with disabled(), dialogs_of_qgis_4_2() as docks:
        assert enable()
        user.choose("Load the example")
        (dock,) = docks
        assert dock.isVisible()
        dialog = dock.widget()
        dialog.setParameters({"EFFORT": "quick", "START_DATE": "2023", "REPORT": None})
        assert user.run(dialog)["DROPPED_PERCENT"] == pytest.approx(33, abs=0.5)

        dialog.setParameters({"EFFORT": "thorough"})
        user.start(dialog)
        assert utils.unloadPlugin("wellnet")
        assert not QgsApplication.taskManager().countActiveTasks()
        assert not dock.isVisible()


@in_desktop
def test_on_4_2_repeating_warns_of_a_rounded_number(tmp_path):
    stored = (Path(__file__).parent / "stored" / "format_1.html").read_text()
    report = Path(tmp_path) / "alone.html"
    report.write_text(stored.replace('"DETOUR_FACTOR": 1.3', '"DETOUR_FACTOR": 1.300000004'))
    with disabled(), dialogs_of_qgis_4_2():
        assert enable()
        user.choose("Repeat a run…")
        user.pick_file(report)
        warning = user.window(QMessageBox).text()
        assert "the run used 1.300000004, and the dialog holds 1.3" in warning
        assert warning.count("the run used") == 1


@in_desktop
def test_the_algorithms_outlive_a_menu_that_cannot_be_imported():
    everything = algorithms()
    with disabled() as (patch, logged):
        patch.delattr("qgis.gui.QgsProcessingAlgorithmDialogBase")
        assert enable()
        assert algorithms() == everything
        (told,) = messages()
        assert "menu" in told and "Processing Toolbox" in told
        assert "Traceback" in logged[0] and "QgsProcessingAlgorithmDialogBase" in logged[0]


@in_desktop
def test_a_menu_that_fails_half_way_is_still_taken_away():
    everything = algorithms()
    with disabled() as (patch, logged):
        add = utils.iface.addPluginToMenu
        patch.setattr(
            utils.iface,
            "addPluginToMenu",
            lambda title, action: (fail if user.menu_entries() else add)(title, action),
        )
        assert enable()
        assert algorithms() == everything and len(user.menu_entries()) == 1
        assert "a &lt;made-up&gt; fault" in messages()[0]
        assert utils.unloadPlugin("wellnet")
        assert not user.menu_entries()


@in_desktop
def test_the_provider_goes_even_if_the_menu_cannot_be_removed():
    with disabled() as (patch, logged):
        assert enable()
        patch.setattr(sys.modules["wellnet.ui.compat"], "algorithm_dialogs", fail)
        assert utils.unloadPlugin("wellnet")
        assert not algorithms() and "made-up" in logged[0]


@in_desktop
def test_algorithms_that_cannot_be_imported_are_named_and_the_others_load():
    everything = algorithms()
    with disabled() as (patch, logged):
        for name in ("addwells", "strata"):
            patch.setitem(sys.modules, f"wellnet.algorithms.{name}", None)
        assert enable()
        assert algorithms() == everything - {"addwells", "strata"}
        (told,) = messages()
        assert "addwells, strata" in told
        assert user.menu_entries() and "Traceback" in logged[0]


@in_desktop
def test_an_algorithm_whose_parameters_cannot_be_made_is_left_out():
    everything = algorithms()
    with disabled() as (patch, logged):
        patch.setattr("qgis.core.QgsProcessingParameterFile", fail)
        assert enable()
        assert "reduce" in algorithms() and "import" in everything - algorithms()
        assert "import_table" in messages()[0]


@in_desktop
def test_it_loads_without_matplotlib():
    everything = algorithms()
    with disabled() as (patch, logged):
        for name in {"matplotlib", *(name for name in sys.modules if "matplotlib." in name)}:
            patch.setitem(sys.modules, name, None)
        assert enable()
        assert algorithms() == everything and user.menu_entries()
        assert not logged


@pytest.mark.usefixtures("qgis")
def test_a_missing_library_is_named_with_advice_for_this_system(monkeypatch, tmp_path):
    from wellnet import classFactory

    (tmp_path / ".flatpak-info").touch()
    monkeypatch.setattr("wellnet.core.libraries._ROOT", tmp_path)
    monkeypatch.setitem(sys.modules, "scipy", None)
    with pytest.raises(ImportError, match=r"WellNet needs scipy\. .*flatpak run .* scipy$"):
        classFactory(None).initProcessing()


@pytest.mark.usefixtures("qgis")
def test_without_a_desktop_a_failure_goes_to_standard_error(monkeypatch, capsys):
    from wellnet.algorithms.provider import WellNetProvider

    monkeypatch.setitem(sys.modules, "wellnet.algorithms.strata", None)
    provider = WellNetProvider()
    provider.refreshAlgorithms()
    assert {each.name() for each in provider.algorithms()} == algorithms() - {"strata"}
    printed = capsys.readouterr()
    assert "strata" in printed.err and not printed.out
