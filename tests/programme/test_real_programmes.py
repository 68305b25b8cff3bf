"""A review from a published file, through every door."""

import pytest

from support import reviews
from support.real_qgis import run


def test_the_gwsdat_workbook_gives_one_programme_through_every_door(qgis_process, tmp_path):
    result = reviews.by_frames("GWSDAT")
    programme, figures = reviews.by_command_line(qgis_process, "GWSDAT", tmp_path)
    assert programme == reviews.plain(result.wells)
    assert programme == reviews.by_model(qgis_process, "GWSDAT", tmp_path)
    assert {name: figures[name] for name in reviews.FIGURES} == reviews.summed(programme)
    # Its eleven wells have had four visits a year, and a third off is more than they bear.
    assert (result.visits_now, result.kept_count) == (44, 7)
    assert "The cut loses little" in [check.name for check in result.checks if not check.passed]


def test_wells_without_a_crs_get_no_gpx_file_from_qgis(qgis, tmp_path):
    importing, reviewing = reviews.parameters("GWSDAT")
    layers = run("import", **importing, OUTPUT="memory:", MEASUREMENTS="memory:")
    inputs = {"INPUT": layers["OUTPUT"], "MEASUREMENTS": layers["MEASUREMENTS"]}
    files = {"CREW_SHEET": str(tmp_path / "crew.xlsx"), "CREW_GPX": str(tmp_path / "crew.gpx")}
    results = run("review", **inputs, **reviewing, **files, EFFORT="quick", OUTPUT="memory:")
    assert [file.name for file in tmp_path.iterdir()] == ["crew.xlsx"]
    assert not results.get("CREW_GPX")


def test_todays_visits_at_f_area_are_those_of_its_last_full_year():
    result = reviews.by_frames("F-Area", effort="quick", start_date=2008)
    readings = reviews.imported("F-Area").measurements
    # One visit a month at most: the runs of extra samples in that year have since stopped.
    months = readings.assign(date=readings["date"].astype(str).str[:7])
    in_2010 = months[months["date"].str.startswith("2010")].drop_duplicates(["well_id", "date"])
    assert result.visits_now == pytest.approx(len(in_2010), rel=0.1)
    assert result.wells["months_now"].min() == 1
    assert result.cost == pytest.approx(reviews.summed(reviews.plain(result.wells))["COST"])
