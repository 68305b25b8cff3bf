"""The first page's map: every dropped well, with insets where they crowd."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats, Ints, Mask
from ..design.study import Study
from ..presentation import palette, well_marks
from ..presentation.figures import Axes, Figure, draw_outline, plain
from ..presentation.insets import (
    MapView,
    framed_in,
    home_views,
    letter_places,
    plan_views,
    spots_of,
    taken_by_furniture,
)
from ..presentation.map_labels import (
    MOST_AVOIDED,
    MOST_LABELLED,
    ONE_SPOT,
    POINTS,
    PlacedLabel,
    place_labels,
)
from ..presentation.paper_maps import EDGE, PAGE_WIDTH, add_view, new_sheet, scale_bar_length, write
from ..presentation.thinning import Thinning
from ..presentation.well_marks import WellMark
from ..space.shapes import corner_points

_MOST_WITH_KEPT_LABELLED = 40
_USUAL_HEIGHT = 135.0
# On paper, in millimetres.
_LEGEND_HEIGHT = 6.0
# An outline that is this many times wider than the wells would leave them too small.
_WIDEST_OUTLINE = 1.6

Marks = Mapping[WellMark, Mask]


@dataclass(frozen=True)
class SiteMap:
    """Labels are the wells' `names` if all fit, and otherwise the dropped wells' `numbers`."""

    xy: Floats
    kept: Mask
    names: np.ndarray
    marks: Marks
    outlines: Sequence[BaseGeometry]
    to_review: Mask
    height: float = _USUAL_HEIGHT

    @cached_property
    def views(self) -> list[MapView]:
        corners = corner_points(self.outlines)
        is_snug = np.ptp(corners, axis=0).max() <= _WIDEST_OUTLINE * np.ptp(self.xy, axis=0).max()
        space = PAGE_WIDTH - 2 * EDGE, self.height - _LEGEND_HEIGHT
        return plan_views(self.xy, ~self.kept, *space, corners if is_snug else None)

    @cached_property
    def homes(self) -> Ints:
        return home_views(self.views, self.xy)

    @cached_property
    def numbers(self) -> Ints:
        """From 1, view by view and from north to south; 0 for a kept well."""
        order = [well for at in range(len(self.views)) for spot in self._spots(at) for well in spot]
        numbers = np.zeros(len(self.xy), dtype=int)
        numbers[order] = np.arange(1, len(order) + 1)
        return numbers

    @property
    def is_labelled(self) -> bool:
        return int(np.sum(~self.kept)) <= MOST_LABELLED

    @property
    def is_numbered(self) -> bool:
        return self.is_labelled and self._named is None

    @cached_property
    def labels(self) -> list[list[PlacedLabel]]:
        """For each view."""
        if not self.is_labelled:
            return [[] for _ in self.views]
        return self._named or [self._place(at, by_name=False) for at in range(len(self.views))]

    @property
    def caption(self) -> str:
        said = [
            "The wells in use. Lettered boxes are enlarged." if self.views[1:] else "The wells."
        ]
        if self.is_numbered:
            said.append("Numbers are those of the table of wells to drop.")
        if not self.is_labelled:
            said.append("The dropped wells are too many to label.")
        spots = (spot for at in range(len(self.views)) for spot in self._spots(at))
        if self.is_labelled and any(len(spot) > 1 for spot in spots):
            said.append("Wells at one spot share a mark.")
        return " ".join([*said, "Grey lines bound the area that is judged."])

    def draw(self) -> Figure:
        canvas = new_sheet(self.height, dpi=220)
        for number, (view, labels) in enumerate(zip(self.views, self.labels)):
            axes = add_view(canvas, view, has_north=not view.name)
            for outline in self.outlines:
                draw_outline(axes, outline, "#bbbbbb")
            self._draw_wells(axes, number)
            _draw_labels(axes, view, labels, set(self.names[self.kept]) if self._named else set())
            if view.name:
                at = view.bounds[[0, 3]] + np.array([2.6, -2.8]) * view.scale
                write(axes, at, view.name, size=10, weight="bold")
            letters = letter_places(self.views, view, self.xy)
            for inset, letter in zip(framed_in(self.views, view), letters):
                west, south, east, north = inset.bounds
                x, y = [west, east, east, west, west], [south, south, north, north, south]
                axes.plot(x, y, color=palette.BLACK, linewidth=0.6, zorder=6)
                write(axes, letter, inset.name, size=8, weight="bold")
        self._draw_legend(canvas.axes[0])
        return canvas

    @cached_property
    def _named(self) -> list[list[PlacedLabel]] | None:
        if not self.is_labelled:
            return None
        is_small = len(self.xy) <= _MOST_WITH_KEPT_LABELLED
        # Numbers beside wells whose names are other numbers would be misread.
        must_name = all(name.isdigit() and len(name) <= 4 for name in self.names)
        for with_kept in [True] * is_small + [False]:
            labels = [self._place(at, True, with_kept) for at in range(len(self.views))]
            if all(label.is_clear for own in labels for label in own):
                return labels
        return labels if must_name else None

    def _spots(self, at: int, of_kept: bool = False) -> list[Ints]:
        """The wells that a view labels, with those together that it cannot show apart."""
        wells = np.flatnonzero((self.kept == of_kept) & (self.homes == at))
        wells = wells[np.argsort(-self.xy[wells, 1].round(2), kind="stable")]
        first = spots_of(self.xy[wells], ONE_SPOT * self.views[at].scale)
        return [wells[first == spot] for spot in np.unique(first)]

    def _place(self, at: int, by_name: bool, with_kept: bool = False) -> list[PlacedLabel]:
        view = self.views[at]
        spots = self._spots(at) + (self._spots(at, of_kept=True) if with_kept else [])
        texts = ["\n".join(self.names[s]) if by_name else _range(self.numbers[s]) for s in spots]
        wells = view.on_paper(self.xy[[spot[0] for spot in spots]])
        taken = taken_by_furniture(self.views, view, self.xy, scale_bar_length(view))
        marks = view.on_paper(self.xy[view.holds(self.xy)])
        return place_labels(texts, wells, marks, view.box.size, taken)

    def _draw_wells(self, axes: Axes, at: int) -> None:
        """A well that another view shows larger is small here, or a cluster would be one blot."""
        view, scales = self.views[at], np.array([each.scale for each in self.views])
        is_shown = view.holds(self.xy)
        is_here = (self.homes == at) | (self.kept & (scales[self.homes] > view.scale / 1.5))
        size = np.clip(0.4 * view.box.size.prod() / max(np.sum(is_shown & is_here), 1), 2, 20)
        sizes = np.where(is_here, size, min(size, 5))
        if self.is_labelled and len(self.xy) > MOST_AVOIDED:
            sizes[is_here & ~self.kept] = max(size, 12)
        thinning = Thinning(int(is_shown.sum()))
        thinning.say_on(axes)
        is_drawn = np.zeros_like(is_shown)
        for mark, wells in self.marks.items():
            drawn = thinning.of(np.flatnonzero(wells & is_shown))
            _scatter(axes, self.xy[drawn], sizes[drawn], mark)
            is_drawn[drawn] = True
        ringed = self.to_review & is_here & is_drawn
        _ring(axes, self.xy[ringed], 2.8 * sizes[ringed])

    def _draw_legend(self, axes: Axes) -> None:
        nowhere, size = np.empty((0, 2)), np.array([24])
        for mark, wells in self.marks.items():
            if wells.any():
                _scatter(axes, nowhere, size, mark).set_label(f"{mark.label} ({wells.sum():,})")
        if self.to_review.any():
            _ring(axes, nowhere, 2 * size).set_label(f"Review first ({self.to_review.sum():,})")
        count = len(axes.get_legend_handles_labels()[1])
        place = {"bbox_to_anchor": (0.5, 0), "bbox_transform": axes.figure.transFigure}
        spacing = {"borderaxespad": 0, "handletextpad": 0, "columnspacing": 0.8}
        size_of_text = 7.5 if count < 6 else 6
        axes.legend(
            loc="lower center", ncol=count, frameon=False, fontsize=size_of_text, **place, **spacing
        )


def site_map(
    study: Study, kept: Mask, kept_marks: Marks | None = None, height: float = _USUAL_HEIGHT
) -> SiteMap:
    """`kept_marks` divides the kept wells otherwise than into the protected and the rest."""
    marks = {
        **(kept_marks or {well_marks.KEPT: kept & ~study.protected}),
        **({} if kept_marks else {well_marks.PROTECTED: study.protected}),
        well_marks.DROPPED: ~kept & ~study.excluded,
        well_marks.ORDERED_OUT: study.excluded,
    }
    flagged = study.concerns.flagged if study.concerns else ~study.everything
    outlines = [group.targets.outline for group in study.groups]
    names = study.settings.naming.labels(study.wells)
    return SiteMap(study.wells.xy, kept, names, marks, outlines, flagged & ~kept, height)


def _scatter(axes: Axes, xy: Floats, sizes: Floats, mark: WellMark) -> Axes:
    # A cross hides little, so it lies on top: a dropped well shows on a kept one of its nest.
    if mark.marker in "x+":
        look = {"linewidths": np.sqrt(sizes) / 3.6, "zorder": 5}
    else:
        look = {"linewidths": sizes / 50, "edgecolors": palette.WHITE, "zorder": 3}
    factor = {"+": 1.7, "D": 0.8, "^": 1.5}.get(mark.marker, 1.1)
    return axes.scatter(*xy.T, factor * sizes, mark.colour, marker=mark.marker, **look)


def _ring(axes: Axes, xy: Floats, sizes: Floats) -> Axes:
    return axes.scatter(*xy.T, sizes, "none", edgecolors=palette.BLACK, linewidths=0.5, zorder=4)


def _draw_labels(
    axes: Axes, view: MapView, labels: Sequence[PlacedLabel], kept_names: set[str]
) -> None:
    origin = view.bounds[:2]
    for label in labels:
        colour = palette.KEPT if label.text.split("\n")[0] in kept_names else palette.BLACK
        at = origin + label.centre * view.scale
        write(axes, at, plain(label.text), size=POINTS, color=colour)
        if label.leader is not None:
            line = origin + np.array([label.well, label.leader]) * view.scale
            axes.plot(*line.T, color="#555555", linewidth=0.4, zorder=4.5)


def _range(numbers: Ints) -> str:
    """
    >>> _range(np.array([4])), _range(np.array([4, 5])), _range(np.array([4, 5, 6]))
    ('4', '4, 5', '4–6')
    """
    return f"{numbers[0]}–{numbers[-1]}" if len(numbers) > 2 else ", ".join(map(str, numbers))
