"""A model's outputs as a Jacobian or an ensemble gives them, and telling the two apart."""

from __future__ import annotations

import difflib
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..phrases import counted, name_some
from ..progress import Progress
from .control import ControlFile
from .matrix import MatrixFile
from .opening import open_matrix
from .prior import ParameterPrior, read_prior

# What MODFLOW and PEST++ write for a dry cell or a failed run.
_NO_VALUE, _LARGEST_VALUE = (-888, -999, -999.9, -999.99, -9999, -1e10), 1e25
_MEMBER_NAME = re.compile(r"\d+|base")
# Comparing spellings is slow, and a refusal should be quick.
_MOST_NAMES_COMPARED = 20_000


@dataclass(frozen=True)
class ModelOutputs:
    """A Jacobian has a `prior`, and an ensemble has none."""

    matrix: MatrixFile
    are_rows: bool
    prior: ParameterPrior | None

    @property
    def file_name(self) -> str:
        return self.matrix.path.name

    @cached_property
    def places(self) -> dict[str, int]:
        """Each observation's place in the file, by its name."""
        names = self.matrix.row_names if self.are_rows else self.matrix.column_names
        return {name: at for at, name in enumerate(names)}

    @property
    def across(self) -> list[str]:
        """The names of the parameters or of the members."""
        return self.matrix.column_names if self.are_rows else self.matrix.row_names

    def read(self, names: list[str], progress: Progress) -> Floats:
        """A row for each observation, with NaN for no value.

        A Jacobian's rows come times the prior's factor, so that their products are covariances.
        """
        wanted = np.array([self.places[name] for name in names])
        place = {name: at for at, name in enumerate(self.across)}
        across = np.array(
            [place[name] for name in (self.prior.names if self.prior else place)], int
        )
        if self.are_rows:
            values = self.matrix.dense(wanted, across, progress.part(0, 0.7))
        else:
            values = self.matrix.dense(across, wanted, progress.part(0, 0.7)).T
        values[~(np.abs(values) < _LARGEST_VALUE)] = np.nan
        if self.prior:
            return self.prior.spread(values, progress.part(0.7, 1))
        values[np.isin(values, _NO_VALUE)] = np.nan
        return values


def open_outputs(
    path: Path,
    forecasts: list[str],
    control: ControlFile | None,
    prior_path: Path | None,
    progress: Progress,
) -> ModelOutputs:
    """The forecasts show which way the observations run; the other names, what the file is."""
    matrix = open_matrix(path, progress)
    if control:
        _check_same_run(matrix, control)
    are_rows = _are_rows(matrix, forecasts, control)
    outputs = ModelOutputs(matrix, are_rows, None)
    if control and any(name in control.parameters for name in outputs.across):
        prior = read_prior(_adjustable(outputs, control, progress), control, prior_path, progress)
        return ModelOutputs(matrix, are_rows, prior)
    if are_rows and not (matrix.is_table and all(map(_MEMBER_NAME.fullmatch, outputs.across))):
        if control is None:
            raise InputError(
                f"{path.name} is a Jacobian, and no control file is given.",
                "Choose the .pst file of the run that wrote it.",
            )
        raise InputError(
            f"{path.name} has none of the parameters of {control.path.name}: it has "
            f"{name_some(outputs.across, 3)}, and the control file "
            f"{name_some(control.parameters, 3)}.",
            "Choose the two files of one run.",
        )
    if prior_path is not None:
        progress.notice("An ensemble carries its own prior, so the prior covariance is not used.")
    return outputs


def _check_same_run(matrix: MatrixFile, control: ControlFile) -> None:
    if control.observations.keys().isdisjoint([*matrix.row_names, *matrix.column_names]):
        raise InputError(
            f"{matrix.path.name} has none of the observations of {control.path.name}, which are "
            f"{name_some(control.observations, 3)}. {_contents(matrix)}",
            "Choose the two files of one run. An ensemble must be of observations (.obs.csv).",
        )


def _contents(matrix: MatrixFile) -> str:
    rows, columns = name_some(matrix.row_names, 3), name_some(matrix.column_names, 3)
    return f"Its rows are {rows}; its columns {columns}."


def _are_rows(matrix: MatrixFile, forecasts: list[str], control: ControlFile | None) -> bool:
    rows, columns = set(matrix.row_names), set(matrix.column_names)
    are_rows = len(rows.intersection(forecasts)) > len(columns.intersection(forecasts))
    if missing := [name for name in forecasts if name not in (rows if are_rows else columns)]:
        close = _close_names(missing[0], [*matrix.row_names, *matrix.column_names])
        offer = f"Close names: {name_some(close)}." if close else _contents(matrix)
        if control and control.forecasts:
            offer += f" The forecasts of {control.path.name} are {name_some(control.forecasts)}."
        raise InputError(
            f"{matrix.path.name} lacks the forecast {name_some(missing)}. {offer}",
            "Check the spelling. A forecast must be an observation of the run, usually with a "
            "weight of zero, and an ensemble must be of observations (.obs.csv).",
        )
    return are_rows


def _close_names(wrong: str, names: list[str]) -> list[str]:
    """Those that hold it, or else those that are spelt like it."""
    holding = [name for name in names if wrong in name and name != wrong]
    if holding or len(names) > _MOST_NAMES_COMPARED:
        return holding
    return difflib.get_close_matches(wrong, [name for name in names if name != wrong], cutoff=0.7)


def _adjustable(outputs: ModelOutputs, control: ControlFile, progress: Progress) -> list[str]:
    columns, known = outputs.across, control.parameters
    file, pst = outputs.file_name, control.path.name
    if unknown := [name for name in columns if name not in known]:
        raise InputError(
            f"{file} has {counted(len(unknown), 'parameter')} that {pst} lacks: "
            f"{name_some(unknown)}.",
            "Choose the two files of one run. If names were cut to 12 letters, save the Jacobian "
            "as .jcb.",
        )
    names = [name for name in columns if known[name].is_adjustable]
    if not names:
        raise InputError(
            f"Every parameter of {file} is fixed or tied in {pst}.",
            "Choose the control file of the run that wrote the Jacobian.",
        )
    if fixed := [name for name in columns if not known[name].is_adjustable]:
        progress.notice(f"Taken as known, being fixed or tied in {pst}: {name_some(fixed)}.")
    present = set(columns)
    if absent := [n for n, each in known.items() if each.is_adjustable and n not in present]:
        progress.notice(
            f"{file} lacks {counted(len(absent), 'adjustable parameter')} of {pst} "
            f"({name_some(absent)}), so the forecasts' uncertainty is understated.",
            leads=True,
        )
    return names
