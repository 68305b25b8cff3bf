"""Runs on the synthetic examples that, together, write every output field of every algorithm."""

from . import EXAMPLE
from .groundwater_examples import RUNS as _MODEL_RUNS

_BOUNDARY, _ROADS, _READINGS = (
    str(EXAMPLE / name) for name in ("boundary.geojson", "roads.geojson", "readings.csv")
)
_WELLS = {"INPUT": str(EXAMPLE / "wells.geojson"), "ID_FIELD": "well_id"}
_LEVELS = {
    **_WELLS,
    "VALUE_FIELD": "level_m",
    "VARIOGRAM": "nugget(0.02) + matern(sill=8, range=1400, smoothness=1.5) + trend(linear)",
}
_QUICK = {"EFFORT": "quick", "TARGET_SPACING": 800}
_COST = {"MEASURING_FIELD": "minutes", "HOURLY_RATE": 60, "BASE": "420000,5330000"}
_NITRATE = {"MEASUREMENTS": _READINGS, "ANALYTES": "nitrate", "STANDARD": "50"}
_PEST = {
    "INPUT": str(EXAMPLE / "models" / "valley_wells.geojson"),
    "ID_FIELD": "well_id",
    "OBSERVATION_FIELD": "well_id",
    "MODEL_FILE": str(EXAMPLE / "models" / "valley_jacobian.mat"),
    "CONTROL_FILE": str(EXAMPLE / "models" / "valley.pst"),
    "KEEP_COUNT": 6,
    "EFFORT": "quick",
}
_ENSEMBLE = str(EXAMPLE / "models" / "valley.0.obs.csv")

RUNS = [
    ("import", {"INPUT": _READINGS, "WELLS": _WELLS["INPUT"]}),
    ("fitvariogram", {**_WELLS, "VALUE_FIELD": "level_m"}),
    ("crossvalidate", _LEVELS),
    ("krige", {**_LEVELS, "CELL_SIZE": 500, "TARGETS": str(EXAMPLE / "depot.geojson")}),
    ("reduce", {**_LEVELS, **_QUICK, **_COST, "KEEP_COUNT": 12, "ROADS": _ROADS}),
    (
        "reduce",
        {
            **_WELLS,
            **_QUICK,
            **_NITRATE,
            "KEEP_COUNT": 40,
            "CLASS_CUTOFFS": "10",
            "STABILITY_RUNS": 1,
        },
    ),
    ("sizecurve", {**_LEVELS, **_QUICK, "SIZES": "10; 30", "MEASURING_FIELD": "minutes"}),
    ("samplesize", {"INPUT": _WELLS["INPUT"], "VALUE_FIELD": "chloride", "MARGIN": 5}),
    ("compare", {**_LEVELS, "KEEP": "minutes < 20", "STANDARD": "90", "CELL_SIZE": 500}),
    (
        "compare",
        {**_WELLS, **_NITRATE, "START_DATE": "2025", "KEEP": "minutes < 20", "CELL_SIZE": 900},
    ),
    (
        "addwells",
        {**_LEVELS, **_QUICK, "ADD_COUNT": 2, "CANDIDATE_SPACING": 1500, "CELL_SIZE": 900},
    ),
    ("strata", {**_WELLS, "VALUE_FIELDS": ["level_m", "chloride"], "AREA": _BOUNDARY}),
    ("traveltimes", {**_WELLS, "ROADS": _ROADS, "BASE": _COST["BASE"]}),
    ("route", {**_WELLS, "ROADS": _ROADS, "BASE": _COST["BASE"], "DAY_LENGTH": 480}),
    ("reducecampaigns", {**_WELLS, **_QUICK, **_NITRATE, "START_DATE": "2023", "KEEP_COUNT": 40}),
    ("plume", {**_WELLS, **_NITRATE, "START_DATE": "2024", "KEEP": "minutes < 20"}),
    ("review", {**_WELLS, **_NITRATE, "EFFORT": "quick", "CUT_PERCENT": 30, "WELL_COST": 200}),
    ("frequency", {**_WELLS, **_NITRATE}),
    ("dataworth", {**_PEST, "BASE": _COST["BASE"]}),
    ("dataworth", {**_PEST, "MODEL_FILE": _ENSEMBLE}),
    *_MODEL_RUNS.items(),
]
