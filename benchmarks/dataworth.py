"""Data worth on the Freyberg model: beside pyEMU, and from ensembles whose truth is known.

Give "pyemu" or "ensembles" to run only that part.
"""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas

from support import ROOT, freyberg
from wellnet.core.pest.control import read_control
from wellnet.core.pest.outputs import open_outputs
from wellnet.core.progress import Progress

from .measure import print_table

PYEMU_PYTHON = ROOT / ".venv" / "pyemu" / "bin" / "python"
COUNT_BESIDE_PYEMU, COUNT_FROM_ENSEMBLES = 3, 5
MEMBERS, DRAWS = (50, 300, 1_000), 4


def compare_with_pyemu() -> None:
    """Both times are of the processor, and include reading the files."""
    candidates, (jacobian, control) = freyberg.candidates(), freyberg.files()
    request = {
        "jacobian": str(jacobian),
        "control": str(control),
        "forecast": freyberg.FORECAST,
        "measurement_sd": freyberg.MEASUREMENT_SD,
        "candidates": candidates["obs"].tolist(),
        "count": COUNT_BESIDE_PYEMU,
    }
    with tempfile.TemporaryDirectory() as folder:
        command = [PYEMU_PYTHON, "-I", Path(__file__).with_name("pyemu_greedy.py")]
        printed = subprocess.check_output(command, input=json.dumps(request), text=True, cwd=folder)
    theirs = json.loads(printed.splitlines()[-1])
    rows = [(f"pyEMU {theirs['version']}", theirs["names"], theirs["variance"], theirs["seconds"])]
    for effort in ("standard", "quick"):
        start = time.process_time()
        ours = freyberg.data_worth(candidates, COUNT_BESIDE_PYEMU, effort=effort)
        seconds = time.process_time() - start
        rows.append((f"WellNet, {effort}", ours.kept["obs"], ours.forecast_variance, seconds))
    print_table(
        f"{COUNT_BESIDE_PYEMU} of {len(candidates)} candidates",
        ["Method", "Wells", "Variance", "Seconds", "Times as fast"],
        (
            [name, ", ".join(wells), f"{value:.5f}", f"{took:.1f}", f"{rows[0][3] / took:.0f}"]
            for name, wells, value, took in rows
        ),
    )


def try_ensembles() -> None:
    """The members are drawn through the Jacobian, which then gives any choice's true worth."""
    candidates, (jacobian, control), quiet = freyberg.candidates(), freyberg.files(), Progress()
    outputs = open_outputs(jacobian, [freyberg.FORECAST], read_control(control, quiet), None, quiet)
    names = list(outputs.places)
    factor, rows = outputs.read(names, quiet), []
    for members in MEMBERS:
        gains, trusted = [], 0
        for draw in range(DRAWS):
            parameters = np.random.default_rng([members, draw]).normal(
                size=(members, factor.shape[1])
            )
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder) / "synthetic.0.obs.csv"
                pandas.DataFrame(parameters @ factor.T, columns=names).to_csv(path)
                chosen = freyberg.data_worth(candidates, COUNT_FROM_ENSEMBLES, model_file=path)
            kept = candidates.loc[chosen.kept.index]
            true = freyberg.data_worth(kept, COUNT_FROM_ENSEMBLES)
            falls = [1 - r.forecast_variance / r.forecast_variance_base for r in (chosen, true)]
            gains.append([chosen.claimed_gain, *falls])
            trusted += chosen.summary().startswith("Keep")
        spans = [f"{g.mean():.0%} ({g.min():.0%} to {g.max():.0%})" for g in np.transpose(gains)]
        rows.append([f"{members:,}", *spans, f"{trusted} of {DRAWS}"])
    print_table(
        f"Fall in variance by {COUNT_FROM_ENSEMBLES} wells: mean and range over {DRAWS} ensembles",
        ["Members", "Claimed by the members", "Stated", "True", "Called sound"],
        rows,
    )


def main() -> None:
    parts = sys.argv[1:] or ["pyemu", "ensembles"]
    if "pyemu" in parts:
        if not PYEMU_PYTHON.exists():
            sys.exit("pyEMU is not installed; `scripts/benchmark dataworth` installs it.")
        compare_with_pyemu()
    if "ensembles" in parts:
        try_ensembles()


if __name__ == "__main__":
    main()
