"""From a drawing function to a picture, or to the reason why there is none."""

from __future__ import annotations

import io
from collections.abc import Callable
from typing import NamedTuple

from ..libraries import install_advice
from .figures import Figure, trim_margins
from .fonts import NO_GLYPH, set_font

NOT_DRAWN = "This chart could not be drawn"
_NO_FONT = f"No installed font has the characters shown as {NO_GLYPH}."


class Picture(NamedTuple):
    """`png` is empty if drawing failed. `remark` is what the reader must be told, if anything."""

    png: bytes
    remark: str = ""


def finished(canvas: Figure) -> Figure:
    """Trim the margins, and give each label a font that has its characters."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.text import Text

    FigureCanvasAgg(canvas)
    for axes in canvas.axes:
        trim_margins(axes)
    for label in canvas.findobj(Text):
        set_font(label)
    return canvas


def render(draw: Callable[[], Figure]) -> Picture:
    """Draw a chart. A failure becomes a remark, so that it cannot cost the user the result."""
    try:
        from matplotlib.text import Text
    except Exception as error:  # One built for another numpy raises more than ImportError.
        cause = f"matplotlib is missing or does not load ({_described(error)})"
        return Picture(b"", f"{NOT_DRAWN}: {cause}. {install_advice(['matplotlib'])}")
    try:
        canvas, image = finished(draw()), io.BytesIO()
        canvas.savefig(image, format="png", dpi=max(140, canvas.dpi), metadata={"Software": None})
    except Exception as error:
        return Picture(b"", f"{NOT_DRAWN} ({_described(error)}). The results are not affected.")
    lacks_font = any(NO_GLYPH in label.get_text() for label in canvas.findobj(Text))
    return Picture(image.getvalue(), _NO_FONT if lacks_font else "")


def _described(error: Exception) -> str:
    return f"{type(error).__name__}: {' '.join(str(error).split())[:200]}"
