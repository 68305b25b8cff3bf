"""Wells and routes for a GPS receiver or a phone, as GPX 1.1."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import NamedTuple

from ..errors import InputError
from ..phrases import shown

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_DECIMALS = 7  # about a centimetre


class Waypoint(NamedTuple):
    """A named place, in degrees on WGS 84."""

    name: str
    longitude: float
    latitude: float
    description: str = ""


def gpx(
    title: str, waypoints: Sequence[Waypoint], routes: Mapping[str, Sequence[Waypoint]]
) -> bytes:
    """A GPX file of the waypoints, and of each named route with its stops in order.

    A character that XML cannot hold becomes the replacement character, U+FFFD.
    """
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="WellNet" xmlns="http://www.topografix.com/GPX/1/1">',
        f"  <metadata>{_element('name', title)}</metadata>",
        *(f"  {_point('wpt', waypoint)}" for waypoint in waypoints),
        *_route_lines(routes),
        "</gpx>\n",
    ]
    return "\n".join(lines).encode()


def _route_lines(routes: Mapping[str, Sequence[Waypoint]]) -> Iterator[str]:
    for name, stops in routes.items():
        yield f"  <rte>{_element('name', name)}"
        yield from (f"    {_point('rtept', stop)}" for stop in stops)
        yield "  </rte>"


def _point(tag: str, point: Waypoint) -> str:
    if not (abs(point.latitude) <= 90 and abs(point.longitude) <= 360):
        raise InputError(
            f"{shown(point.name)} lies at longitude {point.longitude:g}, latitude "
            f"{point.latitude:g}, which is no place on Earth.",
            "Check its coordinates and the layer's CRS.",
        )
    # GPX allows longitudes from -180 up to, but not including, 180.
    longitude = (round(point.longitude, _DECIMALS) + 180) % 360 - 180
    place = f'lat="{point.latitude:.{_DECIMALS}f}" lon="{longitude:.{_DECIMALS}f}"'
    content = _element("name", point.name) + _element("desc", point.description)
    return f"<{tag} {place}>{content}</{tag}>"


def _element(tag: str, text: str) -> str:
    legal = _NOT_IN_XML.sub("\ufffd", text)
    return f"<{tag}>{escape(legal, quote=False)}</{tag}>" if text else ""
