"""A report whose first page stands alone, and can be signed."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ..phrases import counted
from ..runs.record import RunRecord
from .markup import wrapped
from .page import Report

# What fits on Letter paper beside the smallest map, in the widest of the stylesheet's fonts.
_LINE_LENGTH, _MOST_LINES = 100, 21
# More would be a wall that nobody reads.
_MOST_WARNINGS = 5
_LINE_MM, _MAP_WITHOUT_TEXT_MM = 4.1, 194.0
_LOWEST_MAP_MM, _HIGHEST_MAP_MM = 118.0, 165.0
_SIGNERS = ("Prepared by", "Reviewed by (hydrogeologist)", "Approved by")


@dataclass(frozen=True)
class Cover:
    """`statements` are each a heading and its sentences.

    `warnings` words the warnings, gravest first, given the run's notices.
    """

    site: str
    subject: str
    basis: str
    figures: Sequence[tuple[str, str]]
    statements: Sequence[tuple[str, str]]
    warnings: Callable[[Sequence[str]], list[str]]

    @property
    def map_height(self) -> float:
        """About how many millimetres the text leaves. The page shrinks a map that is too high."""
        lines = self._statement_lines + sum(map(_lines, self.warnings(())[:_MOST_WARNINGS]))
        return min(max(_MAP_WITHOUT_TEXT_MM - _LINE_MM * lines, _LOWEST_MAP_MM), _HIGHEST_MAP_MM)

    def fitting(self, warnings: Sequence[str]) -> int:
        """How many of the warnings there is room for."""
        room = _MOST_LINES - self._statement_lines
        lines = [_lines(warning) for warning in warnings]
        if sum(lines) <= room and len(warnings) <= _MOST_WARNINGS:
            return len(warnings)
        # One line says that there are more.
        return sum(sum(lines[: at + 1]) < room for at in range(min(len(lines), _MOST_WARNINGS)))

    @property
    def _statement_lines(self) -> int:
        title = 2 * (len(self.site) // 45)
        return title + sum(_lines(f"{heading}. {text}") for heading, text in self.statements)


class CoveredReport(Report):
    """The first thing added must be the cover's map."""

    def __init__(self, cover: Cover, details: dict[str, Any], names: Iterable[str]) -> None:
        super().__init__(f"{cover.site}: {cover.subject}", (), details, names)
        self._cover = cover

    def _body(self, record: RunRecord, blocks: Iterator[str]) -> list[str]:
        cover, markup, element = self._cover, self._markup, self._markup.element
        warnings = cover.warnings(record.notices)
        count = cover.fitting(warnings)
        byline = [markup.text(cover.subject), element("time", self._written.isoformat())]
        byline += [markup.text(cover.basis)] * bool(cover.basis)
        statements = (
            wrapped("p", f"{element('b', f'{heading}.')} {markup.text(text)}")
            for heading, text in cover.statements
        )
        lines = "".join(element("span", word) for word in ("Name", "Signature", "Date"))
        signers = (wrapped("div", element("b", signer) + lines) for signer in _SIGNERS)
        page = [
            element("h1", cover.site),
            wrapped("p", " · ".join(byline), "byline"),
            markup.tiles(cover.figures),
            wrapped("div", "".join(statements), "decision"),
            self._warning_box(warnings, count),
            next(blocks),
            wrapped("div", "".join(signers), "signatures"),
        ]
        rest = markup.bullets(warnings[count:], "ol").replace(
            "<ol>", f'<ol start="{count + 1}">', 1
        )
        overflow = [element("h2", "Further warnings"), rest] * (count < len(warnings))
        return [wrapped("section", "\n".join(page), "cover"), *overflow, *blocks]

    def _warning_box(self, warnings: Sequence[str], count: int) -> str:
        element = self._markup.element
        if not warnings:
            none = f"{element('b', 'Warnings.')} None: every check in the appendix passes."
            return wrapped("div", wrapped("p", none), "warnings none")
        title = "Warnings, the gravest first" if len(warnings) > 1 else "Warning"
        content = element("b", title) + self._markup.bullets(warnings[:count], "ol")
        if count < len(warnings):
            more = counted(len(warnings) - count, "more warning" if count else "warning")
            content += element("p", f"See the next page for {more}.")
        return wrapped("div", content, "warnings")


def _lines(text: str) -> int:
    return math.ceil(len(text) / _LINE_LENGTH)
