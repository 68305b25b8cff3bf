"""Placing a map's labels, in millimetres, so that they cover neither each other nor a well."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats

MOST_LABELLED = 150
# Among more wells than this, a label can keep clear only of those that are labelled.
MOST_AVOIDED = 1_000
POINTS = 6.5
# Wells this close cannot be told apart, and share a label.
ONE_SPOT = 1.5
_SIGN_WIDTH, _LINE_HEIGHT = 1.5, 2.7
_MARK_REACH, _FRAME = 1.0, 0.5
_DISTANCES = (1.5, 3.4, 5.0, 8.0, 12.0)
_ANGLES = np.radians([0, 180, 90, 270, 45, 135, 315, 225, 20, 160, 340, 200, 68, 112, 248, 292])
_WAYS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_ALONG_LEADER = np.linspace(0.3, 0.95, 6)


class PlacedLabel(NamedTuple):
    """`leader` is where a line from the well ends, if the label is far enough to need one."""

    text: str
    well: Floats
    centre: Floats
    leader: Floats | None
    is_clear: bool


def place_labels(
    texts: Sequence[str], wells: Floats, marks: Floats, size: Floats, taken: Floats
) -> list[PlacedLabel]:
    """Place each label as near its well as there is room, those in a crowd first.

    `size` is the map's. `taken` has the left, bottom, right and top of what else is on it.
    """
    marks = marks if len(marks) <= MOST_AVOIDED else wells
    boxes = np.vstack([np.hstack([marks - _MARK_REACH, marks + _MARK_REACH]), taken])
    neighbours = (np.linalg.norm(wells[:, None] - marks, axis=2) < 6).sum(axis=1)
    distances, ways = np.repeat(_DISTANCES, len(_WAYS)), np.tile(_WAYS, (len(_DISTANCES), 1))
    placed = {}
    for at in np.argsort(-neighbours, kind="stable"):
        half, ends = _text_size(texts[at]) / 2, wells[at] + distances[:, None] * ways
        centres = ends + half * np.clip(2 * ways, -1, 1)
        low, high = centres - half, centres + half
        near = boxes[_overlaps(low.min(axis=0)[None], high.max(axis=0)[None], boxes)[0] > 0]
        covered = _overlaps(low, high, near).sum(axis=1)
        outside = (np.maximum(_FRAME - low, 0) + np.maximum(high - size + _FRAME, 0)).sum(axis=1)
        steps = wells[at] + (ends - wells[at])[:, None] * _ALONG_LEADER[:, None, None, None]
        steps = steps.reshape(-1, 2)
        crossed = (_overlaps(steps - 0.1, steps + 0.1, near) > 0).any(axis=1)
        crossings = crossed.reshape(len(_ALONG_LEADER), -1).sum(axis=0) * (distances > 2)
        # A label without a line is read as the nearest well's.
        close = marks[(np.abs(marks - wells[at]) < 2 * half + 5).all(axis=1)]
        gaps = np.linalg.norm(np.maximum(np.abs(close[:, None] - centres) - half, 0), axis=2)
        is_own = np.linalg.norm(close - wells[at], axis=1) < 2 * _MARK_REACH
        is_doubtful = (gaps[~is_own].min(axis=0, initial=9) < 2.4) & (distances < 2)
        costs = distances + 12 * covered + 100 * outside + 1.5 * crossings + 4 * is_doubtful
        best = int(costs.round(6).argmin())
        leader = ends[best] if distances[best] > 2 else None
        is_clear = covered[best] < 0.5 and not outside[best]
        placed[at] = PlacedLabel(texts[at], wells[at], centres[best], leader, is_clear)
        line = np.linspace(wells[at], ends[best], int(distances[best]))[1:]
        boxes = np.vstack([boxes, [*low[best], *high[best]], np.hstack([line - 0.3, line + 0.3])])
    return [placed[at] for at in range(len(texts))]


def _text_size(text: str) -> Floats:
    lines = text.split("\n")
    widths = (sum(map(_sign_width, line)) for line in lines)
    return np.array([_SIGN_WIDTH * max(widths) + 0.4, _LINE_HEIGHT * len(lines)])


def _sign_width(sign: str) -> float:
    """Against that of a digit."""
    if sign in " ,.-":
        return 0.55
    if sign in "MWmw" or unicodedata.east_asian_width(sign) == "W":
        return 1.55
    return 1.1 if sign.isupper() else 1.0


def _overlaps(low: Floats, high: Floats, boxes: Floats) -> Floats:
    """The area that each box from `low` to `high` shares with each of `boxes`."""
    sides = np.minimum(high[:, None], boxes[:, 2:]) - np.maximum(low[:, None], boxes[:, :2])
    return np.maximum(sides, 0).prod(axis=2)
