"""Synthetic linear models, written as the PEST++ manual lays its files out, and solved slowly."""

import struct
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import geopandas
import numpy as np
from scipy.io import FortranFile

from wellnet import frames


def _names(names, letters):
    return b"".join(name.upper().ljust(letters).encode() for name in names)


def write_jco(path, values, rows, columns):
    flat = values.ravel(order="F")
    records = [struct.pack("<id", at + 1, flat[at]) for at in np.flatnonzero(flat)]
    head = struct.pack("<3i", -len(columns), -len(rows), len(records))
    path.write_bytes(head + b"".join(records) + _names(columns, 12) + _names(rows, 20))


def write_jcb(path, values, rows, columns):
    records = [struct.pack("<iid", i, j, values[i, j]) for i, j in np.argwhere(values)]
    head = struct.pack("<3i", len(columns), len(rows), len(records))
    path.write_bytes(head + b"".join(records) + _names([*columns, *rows], 200))


def write_sequential(path, values, rows, columns):
    flat = values.ravel(order="F")
    with FortranFile(path, "w") as file:
        file.write_record(np.int32([-len(columns), -len(rows)]))
        file.write_record(np.int32([np.count_nonzero(flat)]))
        for at in np.flatnonzero(flat):
            file.write_record(np.int32(at + 1), flat[at])
        for name in [*(_names([n], 12) for n in columns), *(_names([n], 20) for n in rows)]:
            file.write_record(np.frombuffer(name, np.uint8))


def write_dense(path, values, rows, columns):
    parts = [np.int32([0, -len(columns), -len(columns), *map(len, columns)]).tobytes()]
    parts.append("".join(columns).encode())
    parts += [struct.pack("<i", len(n)) + n.encode() + v.tobytes() for n, v in zip(rows, values)]
    path.write_bytes(b"".join(parts))


def write_text(path, values, rows, columns):
    """Rows wrap after eight values, as PEST's do."""
    lines = [f" {len(rows)} {len(columns)} {1 if rows == columns else 2}"]
    lines += [
        " ".join(f"{value:.17E}" for value in row[start : start + 8])
        for row in values
        for start in range(0, len(row), 8)
    ]
    if rows == columns:
        lines += ["* row and column names", *rows]
    else:
        lines += ["* row names", *rows, "* column names", *columns]
    path.write_text("\n".join([*lines, ""]))


def write_csv(path, values, rows, columns):
    lines = [["real_name", *columns], *([n, *map(repr, v.tolist())] for n, v in zip(rows, values))]
    path.write_text("".join(",".join(line) + "\n" for line in lines))


WRITERS = [write_jco, write_jcb, write_sequential, write_dense, write_text, write_csv]


def control_text(parameters, weights, options=""):
    """Every parameter is log-transformed, with a prior standard deviation of 0.5."""
    lines = ["pcf", "* control data", "restart estimation"]
    lines += [f"{len(parameters)} {len(weights)} 1 0 1", "* parameter data"]
    lines += [f"{name} log factor 1.0 0.1 10.0 k 1.0 0.0 1" for name in parameters]
    lines += ["* observation groups", "heads", "* observation data"]
    lines += [f"{name} 1.0 {weight} heads" for name, weight in weights.items()]
    return "\n".join([*lines, "* model command line", "model", options, ""])


@dataclass
class SyntheticModel:
    """Wells w0, w1, … have readings such as w0_0. `gauge` is weighted, and belongs to no well."""

    folder: Path
    wells: geopandas.GeoDataFrame
    rows: dict
    weights: dict
    prior: np.ndarray

    SD = 0.2
    FORECASTS = ("flow", "level")

    @classmethod
    def random(cls, folder, seed=0, size=9, readings=1, parameters=12, weighted=0):
        rng = np.random.default_rng(seed)
        counts = rng.integers(1, readings + 1, size)
        names = [f"w{well}_{time}" for well in range(size) for time in range(counts[well])]
        weights = {name: (int(name[1:].split("_")[0]) < weighted) / cls.SD for name in names}
        weights |= {"gauge": 2.0, "flow": 0, "level": 0}
        rows = {name: rng.normal(size=parameters) for name in weights}
        rows["flow"] *= 1000
        places = geopandas.points_from_xy(*(rng.uniform(0, 3000, (size, 2)) + (5e5, 53e5)).T)
        ids = {"name": [f"W{well}" for well in range(size)]}
        wells = geopandas.GeoDataFrame(ids, geometry=places, crs=32631)
        return cls(folder, wells, rows, weights, np.eye(parameters) / 4).written()

    @property
    def parameters(self):
        return [f"k{at}" for at in range(len(self.prior))]

    def written(self, options=""):
        values = np.array(list(self.rows.values()))
        write_jcb(self.folder / "case.jcb", values, list(self.rows), self.parameters)
        (self.folder / "case.pst").write_text(control_text(self.parameters, self.weights, options))
        return self

    def ensemble(self, members, seed=0, name="case.0.obs.csv"):
        rng, size = np.random.default_rng([seed, members]), len(self.prior)
        draws = rng.normal(size=(members, size)) @ np.linalg.cholesky(self.prior).T
        values = 100 + draws @ np.array(list(self.rows.values())).T
        write_csv(self.folder / name, values, [*map(str, range(members - 1)), "base"], [*self.rows])
        return self.folder / name

    def variances(self, wells, sd=SD):
        """Each forecast's, by inverting the parameters' precision. `sd` may be one a well."""
        precision = np.linalg.inv(self.prior)
        precision += np.outer(self.rows["gauge"], self.rows["gauge"]) * self.weights["gauge"] ** 2
        for well in wells:
            for name, row in self.rows.items():
                if name.startswith(f"w{well}_"):
                    precision += (
                        np.outer(row, row) / np.broadcast_to(sd, len(self.wells))[well] ** 2
                    )
        forecasts = [self.rows[name] for name in self.FORECASTS]
        return np.array([row @ np.linalg.solve(precision, row) for row in forecasts])

    def share_left(self, wells, weights=(1, 1)):
        return np.average(self.variances(wells) / self.variances([]), weights=weights)

    def best(self, counts, is_allowed=lambda wells: True, weights=(1, 1)):
        subsets = (s for count in counts for s in combinations(range(len(self.wells)), count))
        return list(min(filter(is_allowed, subsets), key=lambda s: self.share_left(s, weights)))

    def run(self, count=3, wells=None, **changes):
        given = {
            "model_file": self.folder / "case.jcb",
            "control_file": self.folder / "case.pst",
            "forecasts": "; ".join(self.FORECASTS),
            "measurement_sd": self.SD,
            "observation_field": "name",
            "id_field": "name",
            "progress": frames.Progress(),
        }
        layer = self.wells if wells is None else wells
        return frames.data_worth(layer, keep_count=count, **given | changes)


def said(result):
    return "\n".join(result.notices)


def failed(result):
    return {check.name: check.finding for check in result.checks if not check.passed}
