"""Three real programmes, and one review of each through every door."""

import functools

import pandas

from wellnet import frames

from . import ROOT
from .real_data import real_data
from .real_qgis import rows

WELL_COST = 450
# The files and options of the import, and then the options of the review.
CASES = {
    "Idaho": (
        {"INPUT": "idaho_lab/quality.csv", "WELL_FILE": "idaho_lab/idaho_lab.gpkg"},
        {},
        {
            "ANALYTES": "chloride; nitrate; tritium",
            "STANDARD": "chloride=250; nitrate=10; tritium=20000",
            "GROUP_FIELD": "network_cd",
        },
    ),
    "F-Area": (
        {"INPUT": "f_area/results.csv", "WELL_FILE": "f_area/wells.csv"},
        {"CRS": "EPSG:26717"},
        {"STANDARD": "tritium=20000; nitrate=10000; uranium238=10", "GROUP_FIELD": "zone"},
    ),
    "GWSDAT": (
        {"INPUT": "untidy/published/gwsdat_basic.xlsx"},
        {},
        {
            "ANALYTES": "benzene; toluene; xylene",
            "STANDARD": "benzene=5; toluene=1000; xylene=10000",
        },
    ),
}
FIELDS = ["well_id", "keep", "rank", "action", "months_now", "months", "reason", "stand_in"]
FIGURES = ("VISITS_NOW", "VISITS", "COST_NOW", "COST")


def parameters(case):
    files, importing, reviewing = CASES[case]
    paths = {name: str(real_data(path)) for name, path in files.items()}
    return {**paths, **importing}, {**reviewing, "CUT_PERCENT": 33.3, "WELL_COST": WELL_COST}


@functools.cache
def imported(case):
    options = {name.lower(): value for name, value in parameters(case)[0].items()}
    return frames.import_table(**options, progress=frames.Progress())


def by_frames(case, **changes):
    options = {name.lower(): value for name, value in parameters(case)[1].items()} | changes
    wells, measurements = imported(case).wells, imported(case).measurements
    return frames.review(wells, measurements, **options, progress=frames.Progress())


def by_command_line(qgis_process, case, folder):
    """The programme's rows, and the results."""
    importing, reviewing = parameters(case)
    wells, readings, output = (folder / f"{name}.gpkg" for name in ("wells", "readings", "output"))
    qgis_process.run("wellnet:import", **importing, OUTPUT=wells, MEASUREMENTS=readings)
    files = {"INPUT": wells, "MEASUREMENTS": readings, "OUTPUT": output}
    results = qgis_process.run("wellnet:review", **reviewing, **files)
    return plain(rows(output)), results


def by_model(qgis_process, case, folder):
    importing, reviewing = parameters(case)
    outputs = {
        "import:Wells": folder / "model_wells.gpkg",
        "import:Measurements": folder / "model_readings.gpkg",
        "review:Programme": folder / "model.gpkg",
    }
    model = ROOT / "resources" / "models" / "import_review.model3"
    qgis_process.run(model, **importing, **reviewing, **outputs)
    return plain(rows(folder / "model.gpkg"))


def plain(table):
    """The added fields as a list of dicts, with None for every kind of empty."""
    records = table if isinstance(table, list) else table.to_dict("records")
    return [{f: None if pandas.isna(row[f]) else row[f] for f in FIELDS} for row in records]


def summed(programme):
    """The yearly figures, from the rows alone."""
    fields = ("months_now", "months")
    visits = [sum(12 / row[field] for row in programme if row[field]) for field in fields]
    return dict(zip(FIGURES, [*visits, *(WELL_COST * each for each in visits)]))
