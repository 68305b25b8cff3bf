"""The preview of an import, in desktop QGIS."""

from pathlib import Path

from qgis.PyQt.QtWidgets import QDialog

from support import desktop_user as user
from support.desktop import in_desktop
from support.real_qgis import rows

TABLE = """Well,X,Y,Date,Analyte,Kind,Result
<b>A</b>,500100,5400200,03/02/2020,Iron,raw,4.0
<b>A</b>,500100,5400200,03/02/2020,Iron,0.45 um,<0.5
B,500300,5400100,03/02/2020,Iron,raw,3.0
B,500300,5400100,03/02/2020,Iron,0.45 um,0.2
"""


def preview_of(path):
    user.choose("Preview and import…")
    dialog = user.window(QDialog)
    dialog.file.setFilePath(str(path))
    user.wait_until(lambda: not dialog.is_reading)
    return dialog


def pick(dialog, box, label):
    box.setCurrentText(label)
    assert box.currentText() == label
    box.activated.emit(box.currentIndex())
    user.wait_until(lambda: not dialog.is_reading)


def roles(dialog, tab=0):
    table = dialog.tabs.widget(tab)
    columns = range(table.columnCount())
    return {table.item(1, at).text(): table.cellWidget(0, at) for at in columns}


@in_desktop
def test_doubts_are_answered_in_the_preview_and_become_parameters(tmp_path):
    path = Path(tmp_path) / "results.csv"
    path.write_text(TABLE)
    dialog = preview_of(path)
    assert "DATE_ORDER" in dialog.doubts.toPlainText()
    assert roles(dialog)["Date"].currentText() == "Date"
    assert dialog.tabs.widget(0).item(2, 0).text() == "<b>A</b>"

    pick(dialog, dialog.lists["date_order"], "month-first")
    assert "'Kind' tells them apart" in dialog.doubts.toPlainText()
    assert not dialog.go_on.isEnabled()
    pick(dialog, roles(dialog)["Kind"], "Fraction")
    assert dialog.counts.text() == "2 wells, 4 readings, 2 analytes, 1 non-detect, 0 rejected rows"
    assert not dialog.doubts.toPlainText()

    dialog.go_on.click()
    assert user.run(user.window())["MEASUREMENT_COUNT"] == 4
    wells = user.layer("Imported wells")
    assert [well["Iron (raw)"] for well in wells.getFeatures()] == [4, 3]
    assert {str(row["date"])[:10] for row in rows(user.layer("Measurements"))} == {"2020-03-02"}


@in_desktop
def test_a_reading_can_be_confirmed_and_a_long_file_is_counted_whole(tmp_path):
    path = Path(tmp_path) / "results.csv"
    more = "".join(f"W{n},{500000 + n},5400000,13/02/2020,Iron,raw,1\n" for n in range(3500))
    path.write_text(TABLE + more)
    dialog = preview_of(path)
    assert dialog.counts.text().startswith("3,502 wells, 3,504 readings, 1 analyte")
    dialog.confirm.click()
    user.wait_until(lambda: not dialog.is_reading)
    assert dialog.parameters == {"path": str(path), "fraction_field": "none"}
    assert dialog.go_on.isEnabled()

    notes = "".join(f"Long remark on the sample {n}," for n in range(30))
    path = path.with_name("wide.csv")
    path.write_text(f"{notes}Well,Date,Analyte,Result\n" + "a," * 30 + "A,2020-01-15,Iron,4.5\n")
    dialog.file.setFilePath(str(path))
    user.wait_until(lambda: not dialog.is_reading)
    table = dialog.tabs.widget(0)
    assert list(roles(dialog))[:4] == ["Well", "Date", "Analyte", "Result"]
    assert table.columnViewportPosition(4) <= table.viewport().width()
    assert table.horizontalHeaderItem(3).text() == "Column 34"

    dialog.file.setFilePath(str(path.with_name("absent.csv")))
    user.wait_until(lambda: not dialog.is_reading)
    assert "cannot be opened" in dialog.doubts.toPlainText()
    assert dialog.tabs.count() == 0
