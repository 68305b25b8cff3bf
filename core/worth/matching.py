"""Which of a model's observations belong to each well."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection
from fnmatch import fnmatchcase

import numpy as np

from ..arrays import Mask
from ..network.wells import Wells
from ..phrases import name_some
from ..progress import Progress
from ..tables.parameter_text import split_entries


def match_observations(
    wells: Wells, field: str, names: Collection[str], forecasts: Collection[str], progress: Progress
) -> tuple[list[list[str]], Mask]:
    """Return each well's observations, and whether its names match anything at all.

    A forecast lies in the future, so a well has it only if it gives that very name.
    """
    ordered, owned, passed_over, idle = sorted(names), [], set(), []
    is_matched = np.zeros(len(wells), dtype=bool)
    for well, text in enumerate(wells.labels(field)):
        progress.check()
        own: dict[str, None] = {}
        entries = {entry: matches(entry, ordered) for entry in split_entries(text.lower())}
        for entry, found in entries.items():
            future = {name for name in found if name in forecasts and name != entry}
            own |= dict.fromkeys(name for name in found if name not in future)
            passed_over |= future
        idle += [entry for entry, found in entries.items() if own and not found]
        owned.append(list(own))
        is_matched[well] = any(entries.values())

    claims = Counter(name for own in owned for name in own)
    for listed, text in (
        (idle, "These names match no observation, though others of their wells do"),
        (sorted(passed_over), "These forecasts fit a well's prefix, but do not count as measured"),
        ([n for n in forecasts if n in claims], "A well measures these forecasts themselves"),
        (
            [name for name, count in claims.items() if count > 1],
            "Several wells share these observations, and each reads them with its own error",
        ),
    ):
        if listed:
            progress.notice(f"{text}: {name_some(listed)}.")
    return owned, is_matched


def matches(entry: str, ordered: list[str]) -> list[str]:
    """The name itself, or else those that it begins, but never with a number cut in two.

    Names that go on with a separator come before the others: mw1a may be another well.

    >>> names = ["mw10_a", "mw1_a", "mw1_b", "mw1a_a", "mw2t1"]
    >>> matches("mw1", names), matches("mw2", names), matches("*0_a", names)
    (['mw1_a', 'mw1_b'], ['mw2t1'], ['mw10_a'])
    """
    start, star, _ = entry.partition("*")
    found = ordered[bisect_left(ordered, start) : bisect_left(ordered, start + "\U0010ffff")]
    if star:
        longest, pattern = max(entry.split("*"), key=len), re.sub(r"([\[?])", r"[\1]", entry)
        return [name for name in found if longest in name and fnmatchcase(name, pattern)]
    if found[:1] == [entry]:
        return [entry]
    joints = {name: name[len(entry) - 1 : len(entry) + 1] for name in found}
    separated = [name for name, joint in joints.items() if not joint.isalnum()]
    return separated or [name for name, joint in joints.items() if not joint.isdigit()]
