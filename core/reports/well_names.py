"""Calling wells by their display names."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..design.study import Study
from ..presentation.markup import Cell
from ..presentation.names import NameFinder

# In a finished sentence, "12" or "North" need not be the well of that name.
_UNMISTAKABLE = re.compile(r"\d{7}|[^\W\d].*\d|\d.*[^\W\d]")


class DisplayNames:
    """`ids` are the wells' names, and `labels` what a report calls them."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self.ids, self.labels = study.wells.ids, study.settings.naming.labels(study.wells)
        differs = self.ids != self.labels
        self._label_of = dict(zip(self.ids[differs], self.labels[differs]))
        # Wells that share a name cannot be told apart in a sentence.
        for name, label in zip(self.ids, self.labels) if self._label_of else ():
            if self._label_of.get(name, label) != label:
                del self._label_of[name]
        renamed = list(filter(_UNMISTAKABLE.search, self._label_of))
        # A display name can hold a well name, which must then be left alone.
        self._finder = NameFinder([*renamed, *self.labels] if renamed else ())
        self._label_of = {name: self._label_of[name] for name in renamed}

    @cached_property
    def study(self) -> Study:
        """The same study with its wells renamed, for wording sentences."""
        wells = self._study.wells
        if (self.ids == self.labels).all():
            return self._study
        row_ids = wells.row_ids.copy()
        row_ids[wells.rows] = self.labels
        return replace(self._study, wells=replace(wells, row_ids=row_ids))

    @property
    def every_name(self) -> list[str]:
        in_tables = (self.cell(well).value for well in np.flatnonzero(self.ids != self.labels))
        return [*self._study.wells.row_ids, *self.labels, *in_tables]

    def in_text(self, text: str) -> str:
        """Rename the wells in a sentence that a job has worded."""
        pieces = self._finder.split(text)
        pieces[1::2] = [self._label_of.get(name, name) for name in pieces[1::2]]
        return "".join(pieces)

    def cell(self, well: int) -> Cell:
        """For a table: the display name, over the well name if that differs. -1 is no well."""
        if well < 0:
            return Cell("none")
        name, label = self.ids[well], self.labels[well]
        return Cell(label.removesuffix(f" ({name})"), "" if label == name else name)
