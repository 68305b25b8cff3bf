"""What every result can do: say what was decided, draw it and write its report."""

from __future__ import annotations

import os
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from html import escape
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pandas import DataFrame

from ..core.blas_threads import one_blas_thread
from ..core.errors import InputError
from ..core.phrases import counted
from ..core.presentation.page import Report
from ..core.presentation.rendering import finished
from ..core.progress import Progress, is_leading
from ..core.runs.record import RunRecord
from ..core.staging import write_by_draft

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _no_report(*_: Any) -> Any:
    raise InputError(
        "This result has no report: an import has none, and a pickle leaves it behind.",
        "Use the result as its function returned it, or pass `report` to the function.",
    )


@dataclass
class Account:
    """A result's decision in sentences, and the means to make its report when that is asked for."""

    decision: list[str]
    build_report: Callable[[], Report] = _no_report
    build_record: Callable[[dict[str, Any], Progress], RunRecord] = _no_report
    main_chart: Callable[[], Any] | None = None  # The report's first, where the rest is slow.

    @cached_property
    def report(self) -> Report:
        return self.build_report()

    @one_blas_thread()
    def write_report(self, path: Path, progress: Progress) -> None:
        progress.check()
        record = self.build_record(self.report.details, progress)
        write_by_draft(path, lambda draft: self.report.write(draft, record, progress))

    def __reduce__(self) -> tuple[Any, ...]:
        # The builders hold the whole run, with its matrices and transforms.
        return Account, (self.decision,)

    def __deepcopy__(self, _: Any) -> Account:
        return self


@dataclass(frozen=True, repr=False)
class Result:
    """What every function returns: a frozen object that can sum up, draw and report itself.

    Printing it gives the summary, and a notebook shows it as HTML. A pickle keeps the data
    and the summary, but not the charts or the report.

    Attributes
    ----------
    notices : list of str
        What this call assumed, converted or left out. Those that start with "Warning:" put
        the whole result in doubt, and come first.
    """

    notices: list[str]
    _account: Account = field(compare=False)

    def summary(self) -> str:
        """Return the decision in a few sentences, with any warning and each failed check."""
        return "\n".join(self._sentences())

    @one_blas_thread()
    def plot(self, chart: int = 0) -> Axes:
        """Draw a chart of the report in a new pyplot figure.

        Show or save it as any other, with `pyplot.show()` or `axes.figure.savefig(path)`. Maps
        are drawn in the metres in which distances were measured, which need not be your CRS.

        Parameters
        ----------
        chart : int, default 0
            Its number in the report; 0 is the main one. One that is too high gives an error
            that lists them all.

        Returns
        -------
        matplotlib.axes.Axes
            The figure's first axes.
        """
        from matplotlib import pyplot

        draw = self._account.main_chart
        if chart != 0 or draw is None:
            charts = self._account.report.charts
            check_chart(chart, [each.caption for each in charts])
            draw = charts[chart].draw
        canvas = finished(draw())
        return pyplot.figure(FigureClass=lambda *_, **__: canvas).axes[0]

    def write_report(self, path: str | os.PathLike[str]) -> None:
        """Write the HTML report that the same algorithm writes in QGIS.

        Its run record holds the settings and a digest of each frame, but not the frames.
        A large network's wells are listed beside it, in a file with ".wells.csv" added.

        Parameters
        ----------
        path : str or PathLike
            The file. An earlier one is replaced only once the new one is complete.
        """
        self._account.write_report(Path(path), Progress())

    def __repr__(self) -> str:
        names = f"{', '.join(self._attributes())} and {counted(len(self.notices), 'notice')}"
        lines = [*self._sentences(), f"It holds {names}."]
        body = "\n".join(textwrap.fill(line, 88) for line in lines)
        return f"{type(self).__name__}\n{textwrap.indent(body, '  ')}"

    def _repr_html_(self) -> str:
        said = self._sentences()
        sentences = "".join(f"<p>{escape(sentence)}</p>" for sentence in said)
        rows = "".join(
            f"<tr><th>{name}</th><td>{escape(_described(value))}</td></tr>"
            for name, value in self._attributes().items()
        )
        notices = "".join(f"<li>{escape(text)}</li>" for text in self.notices if text not in said)
        body = f"<b>{type(self).__name__}</b>{sentences}<table>{rows}</table><ul>{notices}</ul>"
        # The classes stop a notebook from setting text between dollar signs as a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'

    def _sentences(self) -> list[str]:
        decision = self._account.decision
        failed = (check for check in getattr(self, "checks", ()) if not check.passed)
        said = " ".join(decision)
        # A decision may give a check's finding with the wells' display names.
        untold = (
            check.failure
            for check in failed
            if check.finding not in said
            and f"{check.name.partition(' (')[0][1:]} fails." not in said
        )
        return [*filter(is_leading, self.notices), *decision, *untold]

    def _attributes(self) -> dict[str, Any]:
        names = (each.name for each in fields(self)[len(fields(Result)) :])
        return {name: getattr(self, name) for name in names if not name.startswith("_")}


def check_chart(chart: int, captions: Sequence[str]) -> None:
    if chart not in range(-len(captions), len(captions)):
        listed = " ".join(f"{number}: {caption}" for number, caption in enumerate(captions))
        raise InputError(f"There is no chart {chart!r}.", f"Choose one of these. {listed}")


def _described(value: Any) -> str:
    if isinstance(value, DataFrame):
        return f"{type(value).__name__} of {counted(len(value), 'row')}"
    if isinstance(value, (list, tuple, dict)):
        return counted(len(value), "item")
    if isinstance(value, (str, bool, type(None))):
        return str(value)
    return f"{float(value):,.6g}" if isinstance(value, Real) else type(value).__name__
