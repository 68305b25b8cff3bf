"""Every parameter of every algorithm reaches the settings, and alike through QGIS and Python."""

import dataclasses
import inspect
import math

import geopandas
import numpy as np
import pytest
from shapely.geometry import LineString, Point, box
from shapely.geometry.base import BaseGeometry

from support.public_names import FUNCTIONS, algorithms
from wellnet import frames
from wellnet.core.parameters import NUMBERS, Kind, parameters_of
from wellnet.core.progress import Progress
from wellnet.core.space.grid import Grid, Raster
from wellnet.core.tables.table import Table
from wellnet.frames import function

pytestmark = pytest.mark.usefixtures("qgis")

EAST, NORTH = 500_000, 5_300_000
SHAPES = {
    "point": [Point(EAST + 10, NORTH + 10), Point(EAST + 60, NORTH + 30)],
    "line": [LineString([(EAST, NORTH), (EAST + x, NORTH + 50)]) for x in (0, 70)],
    "polygon": [box(EAST + x, NORTH, EAST + x + 50, NORTH + 50) for x in (0, 50)],
}
TEXTS = {"variogram": "nugget(2)", "estimate": "porosity=2", "start_date": "2020-01-01"}
# What a job needs besides its required parameters.
BASELINES = {
    "reduce": ["value_field"],
    "sizecurve": ["value_field"],
    "compare": ["value_field"],
    "plume": ["value_field"],
    "gridspacing": ["well_count"],
}
# Parameters that are refused alone, with those that they need (None: that they exclude).
COMPANIONS = {
    "area_group_field": {"group_field": "a"},
    "dissimilarity_weight": {"measurements": ...},
    "protect_flagged": {"standard": "7"},
    "money_budget": {"well_cost": 3},
    "measuring_weight": {"measuring_field": "a"},
    "screen_top_field": {"screen_bottom_field": "b"},
    "screen_bottom_field": {"screen_top_field": "b"},
    "ground_field": {"screen_top_field": "a", "screen_bottom_field": "b"},
    "map_elevation": {"screen_top_field": "a", "screen_bottom_field": "b"},
    "plume.thickness": {"porosity": 0.25},
    "plume.thickness_field": {"porosity": 0.25},
    "plume.porosity": {"thickness": 3},
    "smoothness": {"shape": "matern"},
    "indicator_cutoff": {"transform": "indicator"},
    "target_index": {"well_count": None},
    "gridspacing.wells": {"well_count": None},
    "gridspacing.id_field": {"well_count": None, "wells": ...},
    "tracertest.id_field": {"sites": ...},
    "tracertest.date_order": {"sites": ...},
    "schedule.analytes": {"measurements": ...},
    **{
        f"{job}.{name}": {"measurements": ...}
        for job in ("densityfrequency", "tracertest")
        for name in ("analytes", "start_date", "end_date")
    },
    **{
        f"samplesize.{name}": {"wells": ...}
        for name in ("id_field", "decimal_mark", "non_detects", "no_data")
    },
    **{
        f"{job}.{name}": {"measurements": ...}
        for job in ("reduce", "sizecurve", "compare", "plume")
        for name in ("analytes", "start_date", "end_date", "period")
    },
}


@pytest.fixture(scope="module")
def layers(tmp_path_factory):
    """For each kind of layer, its path for QGIS and its object for Python. All are synthetic."""
    from qgis.core import QgsCoordinateReferenceSystem

    from wellnet.algorithms.support.crs import crs_wkt
    from wellnet.algorithms.support.rasters import write_raster

    folder, made = tmp_path_factory.mktemp("doors"), {}
    for geometry, shapes in SHAPES.items():
        frame = geopandas.GeoDataFrame({"a": [5, 2], "b": ["x", "y"]}, geometry=shapes, crs=25832)
        frame.to_file(folder / f"{geometry}.geojson", driver="GeoJSON")
        made[geometry] = str(folder / f"{geometry}.geojson"), frame
    raster = Raster(Grid(EAST, NORTH + 50, 50, 50, 2, 1), np.array([[3.0, 4.0]]))
    wkt = crs_wkt(QgsCoordinateReferenceSystem("EPSG:25832"))
    write_raster(str(folder / "k.tif"), {"k": raster}, wkt)
    raster_pair = str(folder / "k.tif"), raster
    return {**made, "any": made["line"], "table": made["point"], "raster": raster_pair}


def example(parameter, layers, value=...):
    """A value other than the default, as (for QGIS, for Python)."""
    if value is not ...:
        return value, value
    if parameter.geometry or parameter.kind is Kind.RASTER:
        return layers[parameter.geometry or "raster"]
    if parameter.kind in NUMBERS:
        options = (3, 2, 60, 0.25, 0.02)
        value = next(n for n in options if n in parameter.bounds and n != parameter.default)
    elif parameter.kind is Kind.CHOICE:
        value = next(choice for choice in parameter.choices if choice != parameter.default)
    else:
        value = TEXTS.get(parameter.name, "7")
    return {
        Kind.FLAG: (not parameter.default,) * 2,
        Kind.FIELD: ("a", "a"),
        Kind.FIELDS: (["a", "b"],) * 2,
        Kind.FILE: (layers["point"][0],) * 2,
        Kind.CRS: ("EPSG:25832", 25832),
        Kind.POINT: (f"{EAST + 5},{NORTH + 7}", (EAST + 5, NORTH + 7)),
        Kind.SELECTION: ('"a" = 2', [False, True]),
    }.get(parameter.kind, (value, value))


def plain(value):
    """Settings as nested lists that can be compared. Tables have other names in each door."""
    if isinstance(value, Table):
        return dict(value.columns)
    if dataclasses.is_dataclass(value):
        return {key: plain(each) for key, each in vars(value).items()}
    if isinstance(value, BaseGeometry):
        return [value.geom_type, *np.round(value.bounds, 4)]
    if callable(value):
        return plain(value(np.array([[EAST + 20.0, NORTH + 20], [EAST + 70, NORTH + 20]])))
    if isinstance(value, (list, tuple, np.ndarray)):
        return [plain(each) for each in value]
    return round(value, 4) if isinstance(value, float) and math.isfinite(value) else value


def through_qgis(algorithm, given):
    from qgis.core import QgsProcessingContext

    from wellnet.algorithms.support.inputs import Inputs

    parameters, context = parameters_of(algorithm.settings), QgsProcessingContext()
    values = {parameters[name].qgis_name: value for name, (value, _) in given.items()}
    assert algorithm.checkParameterValues({**values, "OUTPUT": "TEMPORARY_OUTPUT"}, context)[0]
    return plain(Inputs(algorithm, values, context, Progress()).read(algorithm.settings))


class Read(Exception):
    """Stops a call once its settings are filled."""


def through_python(name, given):
    with pytest.raises(Read) as stopped:
        FUNCTIONS[name](**{key: value for key, (_, value) in given.items()}, progress=Progress())
    return stopped.value.args[0]


@pytest.fixture
def stop_after_reading(monkeypatch):
    real_call = function.Call

    def stop(*arguments):
        raise Read(plain(real_call(*arguments).settings))

    monkeypatch.setattr(function, "Call", stop)


@pytest.mark.usefixtures("stop_after_reading")
@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_parameter_changes_the_settings_alike_in_both_doors(name, layers):
    algorithm = algorithms()[name]
    parameters = parameters_of(algorithm.settings)
    needed = [key for key, each in parameters.items() if each.required] + BASELINES.get(name, [])
    for key, parameter in parameters.items():
        others = dict.fromkeys(needed, ...)
        if parameter.kind is Kind.FIELD and parameter.layer != "input":
            others[parameter.layer] = ...
        others |= COMPANIONS.get(key, {}) | COMPANIONS.get(f"{name}.{key}", {})
        others = {k: example(parameters[k], layers, v) for k, v in others.items() if v is not None}
        given = {**others, key: example(parameter, layers)}
        settings = through_qgis(algorithm, given)
        assert settings == through_python(name, given), key
        if key not in needed:
            try:
                assert settings != through_python(name, others), key
            except frames.InputError:
                assert key in COMPANIONS or f"{name}.{key}" in COMPANIONS


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_input_of_qgis_is_a_documented_keyword_with_the_same_default(name):
    arguments = inspect.signature(FUNCTIONS[name]).parameters
    main = {"import": "path", "tracertest": "sites"}.get(name, "wells")
    for definition in algorithms()[name].parameterDefinitions():
        if not definition.isDestination():
            keyword = main if definition.name() == "INPUT" else definition.name().lower()
            assert f"\n{keyword} : " in FUNCTIONS[name].__doc__
            if arguments[keyword].default not in (None, inspect.Parameter.empty):
                assert arguments[keyword].default == definition.defaultValue(), keyword


def test_every_algorithm_has_a_function():
    assert set(FUNCTIONS) == set(algorithms())
