"""What a report calls the site, its wells and its money."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import declare
from ..parameters import Settings
from ..tables.cell_text import trimmed
from .wells import Wells


@dataclass(frozen=True)
class NamingSettings(Settings):
    topic = "Report"

    site_name: str = declare.text(
        "Site name",
        "Heads the report and names the layers. Left empty, it is the name of the well layer.",
        parse=trimmed,
    )
    label_field: str = declare.field(
        "Display name of a well",
        "Shown in the report in place of the well name, such as a local name for a long number.",
    )
    currency: str = declare.text(
        "Currency", "Shown with every sum of money, such as USD or €.", parse=trimmed
    )

    def site(self, wells: Wells) -> str:
        """A layer's name comes in quotes, which a title can spare."""
        return self.site_name or wells.table.name.strip("'")

    def labels(self, wells: Wells) -> np.ndarray:
        """Each well's display name. One that is empty or shared is helped out by the well name."""
        if not self.label_field:
            return wells.ids
        labels = wells.labels(self.label_field)
        _, which, counts = np.unique(labels, return_inverse=True, return_counts=True)
        shown = np.where(counts[which] > 1, labels + " (" + wells.ids + ")", labels)
        return np.where(labels == "", wells.ids, shown)

    def run_name(self, wells: Wells, kept_count: int) -> str:
        """Such as "F-Area, 65 of 95"."""
        return f"{self.site(wells)}, {kept_count:,} of {len(wells):,}"
