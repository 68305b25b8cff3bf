"""The part of the panel about the selected wells: their reason, and their record."""

from __future__ import annotations

import html

from qgis.PyQt.QtWidgets import QComboBox, QVBoxLayout, QWidget

from ...core.what_if.explorer import Explorer
from ...core.what_if.records import record_chart
from .chart import ChartView
from .widgets import text_label, well_links


class WellView(QWidget):
    """Wells are numbered as in `names`: first those in use, and then the idle ones."""

    def __init__(self, explorer: Explorer, names: list[str]) -> None:
        super().__init__()
        self._explorer, self._names = explorer, names
        self._charted: dict[int, str] = {}
        self.text, self.analyte, self.chart = text_label(is_rich=True), QComboBox(), ChartView()
        # A line or two more must not move what stands below.
        self.text.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.analyte.addItems([analyte.name for analyte in explorer.study.analytes])
        self.analyte.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.analyte.setMinimumContentsLength(6)
        self.analyte.setToolTip("The analyte in the chart")
        self.analyte.currentIndexChanged.connect(lambda _: self._draw())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.text)
        layout.addWidget(self.analyte)
        layout.addWidget(self.chart, 1)
        layout.addStretch()

    def show_wells(self, wells: list[int]) -> dict[int, str]:
        """Return the labels for the map: of a single well, and of its stand-in."""
        self._charted = {}
        if not wells:
            self.text.setText("Select wells on the map, to see why they are kept or dropped.")
        elif len(wells) > 1:
            self.text.setText(f"<b>{len(wells):,} wells:</b> {well_links(wells, self._names)}")
        else:
            self._charted = {wells[0]: self._names[wells[0]]}
            self.text.setText(f"<b>{html.escape(self._names[wells[0]])}</b>. {self._told(*wells)}")
        self._draw()
        return self._charted

    def _told(self, well: int) -> str:
        wells = self._explorer.study.wells
        explanation = self._explorer.explanation(self._explorer.scenario)
        if well >= len(wells):
            reasons = wells.reasons_per_row(wells.ids)[wells.idle_rows]
            return html.escape(f"{reasons[well - len(wells)]}.")
        if explanation is None:
            return "…"
        told = html.escape(f"{explanation.reasons[well].rstrip('.')}.")
        stand_in = int(explanation.stand_ins[well])
        if stand_in >= 0:
            self._charted[stand_in] = f"{self._names[stand_in]} (stand-in)"
            return f"{told} Go to {well_links([stand_in], self._names)}."
        served = (explanation.stand_ins == well).nonzero()[0].tolist()
        return f"{told} It stands in for {well_links(served, self._names)}." if served else told

    def _draw(self) -> None:
        study = self._explorer.study
        has_chart = bool(study.analytes) and 0 <= min(self._charted, default=-1) < len(study.wells)
        self.analyte.setVisible(has_chart)
        self.chart.setVisible(has_chart)
        if has_chart:
            analyte = study.analytes[self.analyte.currentIndex()]
            self.chart.show_chart(record_chart(study, analyte, self._charted))
