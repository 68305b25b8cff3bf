"""The what-if panel's state without QGIS: opened on frames, and driven until it rests."""

import time
from functools import partial

import numpy as np

from wellnet import frames
from wellnet.core.progress import Progress
from wellnet.core.what_if.opening import open_result
from wellnet.core.what_if.wishes import with_count, with_drops, with_pins, with_releases
from wellnet.frames.call import Call


def explore(job, settings, **arguments):
    """Run `frames.<job>`, and open its result. Return the explorer and the result."""
    result = getattr(frames, job)(**{**arguments, "progress": Progress()})
    read = Call(job, settings, {**arguments, "progress": Progress()}).settings
    return rest(open_result(read, result.wells["keep"].to_numpy() == 1, Progress())), result


def rest(explorer, until=lambda explorer: not explorer.is_busy):
    while not until(explorer):
        if not explorer.advance():
            time.sleep(0.001)
    return explorer


def change(explorer, verb, what):
    """`what` is a count for "count", and otherwise the numbers of wells."""
    if verb == "count":
        return partial(with_count, what)
    wells = np.isin(np.arange(len(explorer.study.wells)), what)
    return partial({"pin": with_pins, "drop": with_drops, "release": with_releases}[verb], wells)


def ask(explorer, verb, what):
    """Return the network once it has settled."""
    explorer.wish(change(explorer, verb, what))
    return rest(explorer).scenario.kept


def shown_rows(explorer):
    return explorer.rows(explorer.scenario)
