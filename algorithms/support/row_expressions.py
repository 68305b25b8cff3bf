"""Expressions that are true for exactly some rows of a layer."""

from __future__ import annotations

from collections import Counter

import numpy as np
from qgis.core import QgsExpression

from ...core.arrays import Mask
from .layers import LoadedLayer

# What these give can differ from one run to the next.
_FICKLE_FUNCTIONS = {"is_selected", "num_selected", "now", "rand", "randf", "uuid"}


def is_fickle(expression: str) -> bool:
    return bool(_FICKLE_FUNCTIONS & set(QgsExpression(expression).referencedFunctions()))


class RowNames:
    """A row is called by its name if no other has that, and otherwise by its feature id."""

    def __init__(self, layer: LoadedLayer, name_field: str) -> None:
        self._ids = [feature.id() for feature in layer.features]
        fields = [name for name in layer.table.columns if name.casefold() == name_field.casefold()]
        field = fields[0] if len(fields) == 1 else ""
        cells = layer.table.columns[field] if field else [None] * layer.table.size
        texts = [str(cell) if type(cell) in (str, int) else "" for cell in cells]
        counts = Counter(texts)
        self._names = [text if counts[text] == 1 and text.isprintable() else "" for text in texts]
        self._column = QgsExpression.quotedColumnRef(field)
        if any(type(cell) is int for cell in cells):
            self._column = f"to_string({self._column})"

    def expression(self, rows: Mask) -> str:
        """Empty for no rows."""
        chosen = np.flatnonzero(rows)
        names = [QgsExpression.quotedString(self._names[row]) for row in chosen if self._names[row]]
        ids = [str(self._ids[row]) for row in chosen if not self._names[row]]
        # IN would compare names as numbers where it can, and take '007' for '7'.
        by_name = [f"array_contains(array({', '.join(names)}), {self._column})"] if names else []
        by_id = [f"$id IN ({', '.join(ids)})"] if ids else []
        return " OR ".join(by_name + by_id)


def either(first: str, second: str) -> str:
    """The line break ends any comment in `first`."""
    return f"({first}\n) OR {second}" if "--" in first else f"({first}) OR {second}"
