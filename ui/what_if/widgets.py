"""Small parts of the panel. Users' text reaches them as plain text, or escaped."""

from __future__ import annotations

import html
from collections.abc import Callable, Sequence

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

_MOST_LINKS = 30


def text_label(text: str = "", is_rich: bool = False) -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.RichText if is_rich else Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
    # A long name must not widen the dock, and so redraw the whole map.
    label.setMinimumWidth(1)
    return label


def note_label() -> QLabel:
    """For refusals and warnings. It is hidden while it has nothing to say."""
    label = text_label()
    label.setStyleSheet("background: #fff3d6; color: #222222; padding: 4px; border-radius: 3px")
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.hide()
    return label


def say(label: QLabel, *texts: str) -> None:
    text = "\n".join(filter(None, texts))
    label.setText(text)
    label.setVisible(bool(text))


def button(text: str, tip: str, respond: Callable[[], object]) -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tip)
    made.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
    made.clicked.connect(lambda: respond())
    return made


def row(*widgets: QWidget, stretching: QWidget | None = None) -> QHBoxLayout:
    layout = QHBoxLayout()
    for widget in widgets:
        layout.addWidget(widget, int(widget is stretching))
    return layout


def page(*widgets: QWidget) -> QScrollArea:
    """It scrolls where the screen is too small for its widgets."""
    area, inner = QScrollArea(), QWidget()
    layout = QVBoxLayout(inner)
    layout.setContentsMargins(4, 4, 4, 4)
    for widget in widgets:
        layout.addWidget(widget, int(widget is widgets[-1]))
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidgetResizable(True)
    area.setWidget(inner)
    return area


def well_links(wells: Sequence[int], names: Sequence[str]) -> str:
    """A link's target is the numbers of its wells, with commas between them."""
    links = [f'<a href="{well}">{html.escape(names[well])}</a>' for well in wells[:_MOST_LINKS]]
    rest = wells[_MOST_LINKS:]
    more = f' and <a href="{",".join(map(str, rest))}">{len(rest):,} more</a>' if rest else ""
    return ", ".join(links) + more
