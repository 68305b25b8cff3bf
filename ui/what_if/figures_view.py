"""The table of figures, at the start and now. One that is not worked out yet reads "…"."""

from __future__ import annotations

import html

from qgis.PyQt.QtWidgets import QLabel

from ...core.what_if.explorer import Explorer
from ...core.what_if.wishes import Scenario
from .widgets import text_label

_WAITING = "…"


class FiguresView:
    """`rows` holds the two texts of each figure, by its label."""

    def __init__(self, explorer: Explorer) -> None:
        self._explorer = explorer
        self.rows: dict[str, tuple[str, str]] = {}
        self.table: QLabel = text_label(is_rich=True)

    def refresh(self) -> None:
        explorer = self._explorer
        before = self._texts(explorer.start)
        now = {} if explorer.is_searching else self._texts(explorer.scenario)
        labels = {**before, **self.rows, **now}
        self.rows = {each: (before.get(each, _WAITING), now.get(each, _WAITING)) for each in labels}
        cell = '<td align="right" style="white-space: pre; padding-left: 8px">'
        lines = [
            f"<tr><td><i>{self._activity()}</i></td>{cell}Start</td>{cell}<b>Now</b></td></tr>"
        ]
        for label, texts in self.rows.items():
            start, current = map(html.escape, texts)
            lines.append(
                f"<tr><td>{html.escape(label)}</td>{cell}{start}</td>{cell}<b>{current}</b></td></tr>"
            )
        self.table.setText(f'<table width="100%" cellspacing="1">{"".join(lines)}</table>')

    def _texts(self, scenario: Scenario) -> dict[str, str]:
        return {"Wells kept": f"{scenario.wishes.count:,}", **self._explorer.rows(scenario)}

    def _activity(self) -> str:
        if self._explorer.is_searching:
            return "Searching…"
        is_checking = self._explorer.is_busy and not self._explorer.scenario.is_settled
        return "Double-checking…" if is_checking else ""
