"""Write a synthetic model of the example valley as PEST would leave it.

Run it as `python scripts/make_pest_example.py [folder]`. The model is steady flow between a river
and a canal, with a conductivity for each block and one recharge. Heads are read in a wet and a dry
season, and the forecasts are for doubled pumping.
"""

from __future__ import annotations

import json
import sys
from pathlib import Path

import numpy as np
from make_example import ORIGIN
from scipy import sparse
from scipy.sparse.linalg import spsolve

MODELS = Path(__file__).resolve().parents[1] / "resources" / "example" / "models"
SEED, MEMBERS = 2026, 200
CELL, COLUMNS, ROWS, BLOCK = 200.0, 24, 20, 4
THICKNESS, RIVER_HEAD, CANAL_HEAD = 55.0, 103.0, 109.5
WETLAND = (2500, 3100)
HEAD_SD, GAUGE_SD = 0.05, 1000.0
BLOCKS = [
    f"k_r{row}c{column}" for row in range(ROWS // BLOCK) for column in range(COLUMNS // BLOCK)
]
# Each parameter's value, and the factor from there to either bound.
PARAMETERS = {**dict.fromkeys(BLOCKS, (12.7, 4.0)), "recharge": (0.0003, 2.0)}


def features(name: str) -> list[tuple[int, dict]]:
    layer = json.loads((MODELS / f"{name}.geojson").read_text())["features"]
    return [(cell_at(f["geometry"]["coordinates"] - ORIGIN), f["properties"]) for f in layer]


def cell_at(xy: np.ndarray) -> int:
    return int(xy[1] // CELL) * COLUMNS + int(xy[0] // CELL)


def flow(logs: np.ndarray, wetness: float, pumping: float) -> tuple[np.ndarray, float]:
    """Return the heads, and the flow into the river in m³/day."""
    blocks = 10 ** logs[:-1].reshape(ROWS // BLOCK, -1)
    transmissivity = THICKNESS * np.kron(blocks, np.ones((BLOCK, BLOCK))).ravel()
    cells = np.arange(ROWS * COLUMNS).reshape(ROWS, COLUMNS)
    one = np.append(cells[:, :-1], cells[:-1])
    other = np.append(cells[:, 1:], cells[1:])
    between = 2 / (1 / transmissivity[one] + 1 / transmissivity[other])
    links = sparse.csr_matrix((between, (one, other)), (cells.size,) * 2)
    links = links + links.T
    edge, inflow = np.zeros(cells.size), np.full(cells.size, wetness * 10 ** logs[-1] * CELL**2)
    for side, head in ((cells[:, 0], RIVER_HEAD), (cells[:, -1], CANAL_HEAD)):
        edge[side] = 2 * transmissivity[side]
        inflow[side] += edge[side] * head
    for cell, well in features("valley_pumping"):
        inflow[cell] -= pumping * well["rate_m3d"]
    heads = spsolve(sparse.diags(links @ np.ones(cells.size) + edge) - links, inflow)
    return heads, float(edge[cells[:, 0]] @ (heads[cells[:, 0]] - RIVER_HEAD))


def simulate(logs: np.ndarray) -> dict[str, float]:
    wet, dry, future = flow(logs, 1.5, 1), flow(logs, 0.5, 1), flow(logs, 0.5, 2)
    outputs = {
        f"{well['well_id'].lower()}_{season}": heads[cell]
        for cell, well in features("valley_wells")
        for season, heads in (("wet", wet[0]), ("dry", dry[0]))
    }
    wetland = future[0][cell_at(np.array(WETLAND))]
    return outputs | {"gauge_wet": wet[1], "river_gain": future[1], "wetland_head": wetland}


def control_text(outputs: dict[str, float]) -> str:
    wells = [well for _, well in features("valley_wells") if well["status"] == "existing"]
    existing = {well["well_id"].lower() for well in wells}
    lines = ["pcf", "# Synthetic data", "* control data keyword", "pestmode estimation"]
    lines += ["forecasts river_gain,wetland_head", "* parameter data"]
    for name, (value, factor) in PARAMETERS.items():
        lines.append(f"{name} log factor {value} {value / factor:g} {value * factor:g} all 1 0 1")
    lines.append("* observation data")
    for name, value in outputs.items():
        site = name.partition("_")[0]
        weight = 1 / GAUGE_SD if site == "gauge" else (site in existing) / HEAD_SD
        lines.append(f"{name} {value:.2f} {weight:g} {'measured' if weight else 'unweighted'}")
    return "\n".join([*lines, "* model command line", "none", ""])


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    logs, spans = np.log10(list(PARAMETERS.values())).T
    outputs = simulate(logs)
    (folder / "valley.pst").write_text(control_text(outputs))

    def run(at: np.ndarray) -> np.ndarray:
        return np.array(list(simulate(at).values()))

    columns = [(run(logs + step) - run(logs - step)) / 0.002 for step in 0.001 * np.eye(len(logs))]
    lines = [f"{len(outputs)} {len(logs)} 2"]
    lines += [" ".join(f"{value:.5g}" for value in row) for row in np.transpose(columns)]
    lines += ["* row names", *outputs, "* column names", *PARAMETERS, ""]
    (folder / "valley_jacobian.mat").write_text("\n".join(lines))

    draws = np.random.default_rng(SEED).normal(logs, spans / 2, (MEMBERS, len(logs)))
    lines = [",".join(["real_name", *outputs])]
    lines += [",".join([str(n), *(f"{v:.6g}" for v in run(at))]) for n, at in enumerate(draws)]
    (folder / "valley.0.obs.csv").write_text("\n".join([*lines, ""]))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else MODELS)
