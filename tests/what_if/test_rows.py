"""Telling rows apart: in a result layer, and in the expressions of a saved run."""

import numpy as np
import pytest
from qgis.core import (
    QgsExpressionContext,
    QgsFeature,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsVectorLayer,
)

from wellnet.algorithms.support.layers import load_layer
from wellnet.algorithms.support.row_expressions import RowNames, either
from wellnet.core.errors import InputError
from wellnet.core.network.wells import locate_wells
from wellnet.core.progress import Progress
from wellnet.core.tables.table import Table
from wellnet.core.what_if.matching import kept_rows

# A nest of three, of which two share a name, and two single wells.
NAMES, FIDS = ["A", "B", "B", "C", "D"], [9, 7, 3, 5, 1]
PLACES = np.array([[0, 0], [0, 0], [0, 0], [5, 5], [9, 1]], dtype=float)
KEEP = np.array([1, 0, 1, 0, 1])
WELLS = locate_wells(Table("wells", {"name": NAMES, "fid": FIDS}, 5), PLACES, "name", Progress())


def matched(order, places=PLACES, **changes):
    columns = {"name": NAMES, "fid": FIDS, "keep": KEEP.tolist(), **changes}
    reordered = {name: [cells[row] for row in order] for name, cells in columns.items()}
    return kept_rows(WELLS, PLACES, Table("result", reordered, len(order)), places[order])


def test_rows_are_found_in_any_order_and_without_their_places():
    assert (matched(np.argsort(FIDS)) == KEEP).all()
    assert (matched([4, 3, 2, 1, 0], np.full((5, 2), np.nan)) == KEEP).all()
    assert (matched([4, 0, 1, 2, 3], fid=[1, 3, 5, 7, 9]) == KEEP).all()


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ({"order": [0, 2, 4]}, "result has 3 rows"),
        ({"places": PLACES + 1, "name": list("vwxyz")}, "other names and places"),
        ({"keep": [1, 0, None, 0, 1]}, "In row 3 of result, 'keep' is not 0 or 1"),
    ],
)
def test_another_runs_layer_or_a_damaged_one_is_refused(arguments, said):
    with pytest.raises(InputError, match=said):
        matched(**{"order": [0, 1, 2, 3, 4], **arguments})


TEXTS = [
    "7",
    "007",
    "7.0",
    "O'Hare",
    "a\\'b",
    "x') OR TRUE --",
    "twin",
    "twin",
    None,
    "",
    " 7",
    "a\nb",
]


@pytest.mark.usefixtures("qgis")
@pytest.mark.parametrize(
    ("kind", "cells", "field"),
    [
        ("string", TEXTS, 'we"ll'),
        ("string", TEXTS, ""),
        ("int8", [2**60, 2**60 + 1, -3, 4, 4, None], 'WE"LL'),
        ("double", [0.1, 0.3, 1e20], 'we"ll'),
    ],
)
def test_an_expression_matches_its_rows_and_no_others(kind, cells, field):
    layer = QgsVectorLayer(f"Point?field=name:{kind}", "wells", "memory")
    layer.dataProvider().renameAttributes({0: 'we"ll'})
    layer.updateFields()
    for cell in cells:
        feature = QgsFeature(layer.fields())
        feature.setAttributes([cell])
        assert layer.dataProvider().addFeature(feature)
    loaded = load_layer(QgsProcessingFeatureSource(layer, QgsProcessingContext()), Progress())
    names, alone = RowNames(loaded, field), np.eye(len(cells), dtype=bool)
    for rows in [*alone, *~alone]:
        expression = either("FALSE -- the run's rule", names.expression(rows))
        assert (
            loaded.matching(expression, "", QgsExpressionContext(), Progress()) == rows
        ).all(), expression
    assert ("$id" in names.expression(alone[0])) == (not field or kind == "double")
