"""The run record: what a report stores so that its run can be repeated."""

from __future__ import annotations

import html
import json
import re
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from .errors import InputError

RECORD_FORMAT = 1
RECORD_ELEMENT_ID = "wellnet-run-record"


@dataclass(frozen=True)
class RunRecord:
    """`inputs` describes each layer parameter; `details` holds what the run chose for itself."""

    algorithm: str
    parameters: dict[str, Any]
    inputs: dict[str, dict[str, Any]] = field(default_factory=dict)
    crs: str = ""
    details: dict[str, Any] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)

    def to_json(self) -> str:
        return json.dumps({"format": RECORD_FORMAT, **asdict(self)}, indent=1, ensure_ascii=False)


def read_record(text: str) -> RunRecord:
    """Read a run record from a report's HTML, or from its own JSON."""
    embedded = re.search(f'<pre id="{RECORD_ELEMENT_ID}">(.*?)</pre>', text, re.DOTALL)
    try:
        stored = json.loads(html.unescape(embedded.group(1)) if embedded else text)
        is_newer = stored["format"] > RECORD_FORMAT
        if not is_newer:
            return RunRecord(**{part.name: stored[part.name] for part in fields(RunRecord)})
    except (ValueError, KeyError, TypeError):
        raise InputError(
            "The file holds no complete run record.", "Choose a report as WellNet wrote it."
        ) from None
    raise InputError(
        f"The run record has format {stored['format']}, from a newer WellNet.", "Update the plugin."
    )
