"""From text to HTML. All text is escaped here, and nowhere else."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from html import escape
from numbers import Integral, Real
from typing import Any, NamedTuple

from .names import NameFinder
from .wording import figure

_WORDED_QUANTITY = re.compile(
    r"(less than |more than )?-?[\d,.]+(%| h| h \d+ min| min| to -?[\d,.]+)|<[\d,.]+"
)
# A longer name could push a table off the paper.
_LONGEST_UNBROKEN_NAME = 60


class Cell(NamedTuple):
    """A table's cell with a smaller second line, or one that must catch the eye."""

    value: Any
    aside: str = ""
    is_flagged: bool = False


class Markup:
    """`names` are the wells', which are never broken across lines."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._names = NameFinder(filter(_could_break, map(str, set(names))))

    def text(self, text: str) -> str:
        """
        >>> Markup(["MW-1"]).text("MW-1 < MW-10")
        '<span class="name">MW-1</span> &lt; MW-10'
        """
        pieces = enumerate(map(escape, self._names.split(text)))
        return "".join(
            f'<span class="name">{each}</span>' if at % 2 else each for at, each in pieces
        )

    def element(self, tag: str, text: str, style: str = "") -> str:
        return wrapped(tag, self.text(text), style)

    def bullets(self, items: Iterable[str], tag: str = "ul") -> str:
        return wrapped(tag, "".join(self.element("li", item) for item in items))

    def tiles(self, figures: Iterable[tuple[str, str]]) -> str:
        tiles = (wrapped("div", self.element("b", big) + self.text(rest)) for big, rest in figures)
        return wrapped("div", "".join(tiles), "key")

    def table(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[Any]],
        notes: Iterable[str] = (),
        style: str = "",
    ) -> str:
        """With `notes`, a row has its own, if any, in a line below it and on the same page."""
        cells = [[each if isinstance(each, Cell) else Cell(each) for each in row] for row in rows]
        styles = [
            "number" if any(_is_quantity(row[at].value) for row in cells) else ""
            for at in range(len(header))
        ]
        titles = [self.element("th", title, own) for title, own in zip(header, styles)]
        lines = [wrapped("tr", "".join(map(self._cell, row, styles))) for row in cells]
        below = [
            f'<tr><td colspan="{len(header)}">{self.text(note)}</td></tr>' * bool(note)
            for note in notes
        ]
        if any(below):
            body = "\n".join(wrapped("tbody", "".join(pair), "noted") for pair in zip(lines, below))
        else:
            body = wrapped("tbody", "\n".join(lines))
        return table_of(titles, body, style)

    def _cell(self, cell: Cell, style: str) -> str:
        shown = _shown(cell.value)
        content = self.element("strong", shown) if cell.is_flagged else self.text(shown)
        return wrapped("td", content + self.element("small", cell.aside) * bool(cell.aside), style)


def wrapped(tag: str, html: str, style: str = "") -> str:
    """Put an element round what is HTML already."""
    opening = f'{tag} class="{style}"' if style else tag
    return f"<{opening}>{html}</{tag}>"


def table_of(titles: Iterable[str], body: str, style: str = "") -> str:
    return wrapped("table", f"<thead><tr>{''.join(titles)}</tr></thead>{body}", style)


def literal(text: str) -> str:
    """For an attribute, or an element that can hold no other."""
    return escape(text)


def machine_readable(element_id: str, text: str) -> str:
    """Text for programs, which neither shows nor prints."""
    return f'<div hidden><pre id="{element_id}">{escape(text, quote=False)}</pre></div>'


def style_string(text: str) -> str:
    r"""Quote text for a stylesheet.

    >>> print(style_string("A</"))
    "A\00003c\00002f"
    """
    return '"' + re.sub(r"[^A-Za-z0-9]", lambda sign: f"\\{ord(sign[0]):06x}", text) + '"'


def _could_break(name: str) -> bool:
    return len(name) <= _LONGEST_UNBROKEN_NAME and not (name.isascii() and name.isalnum())


def _is_quantity(cell: Any) -> bool:
    return isinstance(cell, Real) or bool(_WORDED_QUANTITY.fullmatch(str(cell)))


def _shown(cell: Any) -> str:
    if isinstance(cell, Integral):
        return f"{int(cell):,}"
    if isinstance(cell, Real):
        return figure(float(cell), 4)
    return "–" if cell is None else str(cell)
