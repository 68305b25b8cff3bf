"""The HTML report: one self-contained file."""

from __future__ import annotations

import base64
import datetime
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..arrays import Columns
from ..checks import Check
from ..progress import Progress, is_leading
from ..resources import REPORT_STYLE
from ..runs.record import RunRecord
from .csv_table import as_csv
from .figures import Figure
from .markup import Markup, literal, style_string, table_of, wrapped
from .record_tables import record_html
from .rendering import render
from .small_charts import SmallChart

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
# After the page's whole name, so that it is most unlikely to be a file of the user's own.
_TABLE_ENDING = ".wells.csv"


class Chart(NamedTuple):
    draw: Callable[[], Figure]
    caption: str
    is_large: bool = False

    def html(self, markup: Markup) -> str:
        """The picture, or in its place why there is none."""
        png, remark = render(self.draw)
        shown = markup.element("p", remark, "leading") if remark else ""
        if png:
            source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
            shown = wrapped("div", f'<img alt="{literal(self.caption)}" src="{source}">') + shown
        return wrapped(
            "figure", shown + markup.element("figcaption", self.caption), "large" * self.is_large
        )


class _TableName(NamedTuple):
    """A paragraph that ends with the name of the separate table, once that is known."""

    opening: str


class Report:
    """Built from top to bottom. It opens with the decision, in a few plain sentences.

    `details` is what the run chose for itself, for its record. `names` are the wells', which are
    then never broken across lines. Charts are drawn by `render`.
    """

    def __init__(
        self,
        title: str,
        decision: Iterable[str],
        details: dict[str, Any] | None = None,
        names: Iterable[str] = (),
    ) -> None:
        self.details = details or {}
        # The date is the report's, not the record's: two runs alike have equal records.
        self._written = datetime.date.today()
        self._title = title
        self._decision = list(decision)
        self._markup = Markup(names)
        self._blocks: list[str | Chart | _TableName] = []
        self._all_wells: Columns | None = None

    def heading(self, text: str) -> None:
        self._blocks.append(self._markup.element("h2", text))

    def subheading(self, text: str) -> None:
        self._blocks.append(self._markup.element("h3", text))

    def part(self, text: str) -> None:
        """The title of a run of sections, such as an appendix."""
        self._blocks.append(self._markup.element("h1", text, "part"))

    def paragraph(self, text: str) -> None:
        self._blocks.append(self._markup.element("p", text))

    def bullets(self, items: Iterable[str]) -> None:
        self._blocks.append(self._markup.bullets(items))

    def code(self, text: str) -> None:
        self._blocks.append(wrapped("pre", literal(text)))

    def key_figures(self, figures: Iterable[tuple[str, str]]) -> None:
        """A row of large figures, each a value and what it is."""
        self._blocks.append(self._markup.tiles(figures))

    def figure(self, draw: Callable[[], Figure], caption: str, is_large: bool = False) -> None:
        """One that `is_large` may take most of a printed page."""
        self._blocks.append(Chart(draw, caption, is_large))

    def small_charts(self, charts: Iterable[SmallChart]) -> None:
        """Charts three abreast. They need no matplotlib, and are not among `charts`."""
        drawn = "\n".join(chart.html(self._markup) for chart in charts)
        self._blocks.append(wrapped("div", drawn, "small-charts"))

    @property
    def charts(self) -> list[Chart]:
        return [block for block in self._blocks if isinstance(block, Chart)]

    def table(
        self, header: Sequence[str], rows: Iterable[Sequence[Any]], notes: Iterable[str] = ()
    ) -> None:
        """Numbers are rounded and set to the right; None and NaN show as a dash.

        `notes` has a line of text to go below each row.
        """
        self._blocks.append(self._markup.table(header, rows, notes))

    def separate_table(self, columns: Columns, opening: str) -> None:
        """A table too long for the page. It goes into a file, whose name follows `opening`."""
        self._all_wells = columns
        self._blocks.append(_TableName(opening))

    def checks(self, checks: Iterable[Check]) -> None:
        self.heading("Checks")
        element = self._markup.element
        verdicts = {True: element("td", "pass", "pass"), False: element("td", "warn", "warn")}
        rows = (
            wrapped(
                "tr", element("td", c.name) + verdicts[bool(c.passed)] + element("td", c.finding)
            )
            for c in checks
        )
        titles = (element("th", title) for title in ("Check", "Result", "Finding"))
        self._blocks.append(table_of(titles, wrapped("tbody", "\n".join(rows)), "checks"))

    def write(self, draft: Path, record: RunRecord, progress: Progress) -> None:
        """Write the page, and any separate table beside it. `Staging` puts both in place."""
        table = draft.with_name(draft.name + _TABLE_ENDING)
        draft.write_bytes(self.render(record, progress, table.name).encode())
        if self._all_wells is not None:
            table.write_bytes(as_csv(self._all_wells, progress))

    def render(
        self, record: RunRecord, progress: Progress | None = None, table_name: str = ""
    ) -> str:
        """Return the whole page, with the leading notices first and the run record last."""
        footer = f"@page {{ @bottom-left {{ content: {style_string(self._title[:90])}; }} }}"
        return "\n".join(
            [
                '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
                f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
                '<meta name="viewport" content="width=device-width, initial-scale=1">',
                wrapped("title", literal(self._title)),
                f"<style>{REPORT_STYLE.read_text(encoding='utf-8')}{footer}</style></head><body>",
                *self._body(record, self._drawn_blocks(progress or Progress(), table_name)),
                *record_html(record, self._written, self._markup),
                "</body></html>",
            ]
        )

    def _body(self, record: RunRecord, blocks: Iterator[str]) -> list[str]:
        element = self._markup.element
        return [
            element("h1", self._title),
            *(element("p", text, "leading") for text in record.notices if is_leading(text)),
            wrapped("div", "".join(element("p", text) for text in self._decision), "decision"),
            *blocks,
        ]

    def _drawn_blocks(self, progress: Progress, table_name: str) -> Iterator[str]:
        for block in self._blocks:
            progress.check()
            if isinstance(block, _TableName):
                yield self._markup.element("p", f"{block.opening} {table_name}, beside this file.")
            else:
                yield block if isinstance(block, str) else block.html(self._markup)
