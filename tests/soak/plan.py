"""What the soak runs: chains of algorithms on the synthetic examples, in three kinds of unit."""

import csv
from itertools import cycle
from pathlib import Path

from osgeo import gdal, ogr

from support.example_runs import RUNS

# The examples are moved to the same place in a zone over Montana, which has a grid in feet.
_MOVED = "EPSG:26912"
UNITS = {"degrees": "EPSG:4269", "feet": "EPSG:2256", "metres": _MOVED}
_EXAMPLES = dict(reversed(RUNS))
# In a step, this stands for an output of the step before it.
EARLIER = "earlier:"
_CHAINS = [
    {"import": {}, "route": {"INPUT": EARLIER + "OUTPUT"}, "traveltimes": {}},
    {"sizecurve": {}, "addwells": {}, "crossvalidate": {"INPUT": EARLIER + "EXISTING"}},
    {"reduce": {}, "compare": {"INPUT": EARLIER + "OUTPUT", "KEEP": "keep = 1"}},
    {"fitvariogram": {}, "krige": {"VARIOGRAM": EARLIER + "VARIOGRAM"}},
    {"gridspacing": {}, "schedule": {}, "dataworth": {}},
    {"reducecampaigns": {}, "frequency": {"INPUT": EARLIER + "OUTPUT"}},
    {"strata": {}, "samplesize": {}, "plume": {}},
    {"densityfrequency": {}, "tracertest": {}},
]


def chains(count, folder):
    """Yield the lap, a unit and a list of (algorithm, parameters), for `count` runs in all."""
    # Eight chains and three units give every pair before any is repeated.
    for index, (chain, unit) in enumerate(zip(cycle(_CHAINS), cycle(UNITS))):
        if count <= 0:
            return
        steps = [(name, {**_example(name, unit, folder), **own}) for name, own in chain.items()]
        yield index // len(_CHAINS), unit, steps[:count]
        count -= len(steps)


def _example(name, unit, folder):
    if name == "import":
        return {"INPUT": _well_table(unit, folder)}
    parameters = dict(_EXAMPLES[name])
    for key, value in parameters.items():
        if str(value).endswith(".geojson"):
            parameters[key] = _reprojected(value, unit, folder)
    if "BASE" in parameters:
        parameters["BASE"] += f" [{_MOVED}]"
    return parameters


def _reprojected(path, unit, folder):
    copy = Path(folder) / f"{Path(path).stem}_{unit}.gpkg"
    if not copy.exists():
        gdal.VectorTranslate(str(copy), path, srcSRS=_MOVED, dstSRS=UNITS[unit])
    return str(copy)


def _well_table(unit, folder):
    """The table names its own CRS, so that QGIS first meets it in the background."""
    wells = ogr.Open(_reprojected(_EXAMPLES["route"]["INPUT"], unit, folder))
    path = Path(folder) / f"wells_{unit}.csv"
    with path.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["well_id", "x", "y", "level_m", "crs"])
        for well in wells.GetLayer():
            x, y = well.geometry().GetPoint_2D()
            table.writerow([well["well_id"], x, y, well["level_m"], UNITS[unit]])
    return str(path)


def resolved(parameters, earlier):
    """Put in the results of the step before."""
    return {
        name: earlier[value.removeprefix(EARLIER)] if str(value).startswith(EARLIER) else value
        for name, value in parameters.items()
    }
