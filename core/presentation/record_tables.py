"""The run record at the end of a report: tables for people, and JSON for 'Repeat a run'."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Mapping
from typing import Any

from ..phrases import counted
from ..runs.record import RECORD_ELEMENT_ID, InputRecord, RunRecord
from .markup import Markup, machine_readable, wrapped

_LONGEST_SHORT_VALUE = 40


def record_html(record: RunRecord, written: datetime.date, markup: Markup) -> list[str]:
    parts = [markup.element("h2", "Run record")]
    if record.notices:
        parts += [markup.element("h3", "Assumed, converted or left out")]
        parts += [wrapped("div", markup.bullets(record.notices), "notices")]
    versions = ", ".join(f"{name} {version}" for name, version in record.versions.items())
    run = {
        "Algorithm": record.algorithm,
        "Report written": written.isoformat(),
        "Distances measured in": record.crs,
        "Versions": versions,
        **{name.replace("_", " ").capitalize(): own for name, own in record.details.items()},
    }
    parts += [
        markup.element("h3", "Inputs, settings and versions"),
        markup.element("p", "To repeat this run, open this file with WellNet › Repeat a run."),
        _pairs(dict(_flattened(run)), markup),
    ]
    if record.inputs:
        rows = (
            [name, _described(own, record.parameters.get(name, "")), own.sha256 or None]
            for name, own in record.inputs.items()
        )
        parts.append(markup.table(["Input", "What was read", "SHA-256"], rows, style="inputs"))
    settings = {key: own for key, own in record.parameters.items() if key not in record.inputs}
    worded = dict(_flattened(settings))
    short = {key: text for key, text in worded.items() if len(text) <= _LONGEST_SHORT_VALUE}
    parts += [
        wrapped("div", _pairs(short, markup), "columns"),
        _pairs({key: text for key, text in worded.items() if key not in short}, markup),
    ]
    return [*parts, machine_readable(RECORD_ELEMENT_ID, record.to_json())]


def _pairs(values: Mapping[str, str], markup: Markup) -> str:
    rows = (markup.element("th", key) + markup.element("td", own) for key, own in values.items())
    return wrapped("table", "".join(wrapped("tr", row) for row in rows), "pairs") * bool(values)


def _flattened(values: Mapping[str, Any], opening: str = "") -> Iterator[tuple[str, str]]:
    for key, value in values.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{opening}{key}, ")
        elif _worded(value):
            yield f"{opening}{key}", _worded(value)


def _worded(value: Any) -> str:
    """
    >>> _worded([1.5, True, None]), _worded({"kept": 3})
    ('1.5; yes', 'kept: 3')
    """
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Mapping):
        return "; ".join(f"{key}: {text}" for key, text in _flattened(value))
    if isinstance(value, (list, tuple)):
        return "; ".join(filter(None, map(_worded, value)))
    return "" if value is None else str(value)


def _described(read: InputRecord, source: Any) -> str:
    facts = [
        read.name,
        "temporary" if read.temporary else str(source),
        read.crs,
        counted(read.rows, "row") * bool(read.rows),
        "a selection" * (read.selected_ids is not None),
        f"fields {', '.join(read.fields)}" * bool(read.fields),
    ]
    return "; ".join(filter(None, facts))
