"""How uncertain the parameters are before any observation, and what that does to the outputs."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components

from ..arrays import Floats
from ..cholesky import factorise
from ..errors import InputError
from ..matrices import product
from ..phrases import counted, name_some, shown
from ..progress import Progress
from .control import ControlFile
from .matrix import check_numbers
from .text import find_cited, finite_number
from .uncertainty import read_covariance

_USUAL_SIGMA_RANGE = "4"
# What printing a matrix to five or six digits can do to a correlation.
_ROUNDING = 1e-4


@dataclass(frozen=True)
class ParameterPrior:
    """The covariance of `names`. `source` completes the words "the prior comes from"."""

    names: list[str]
    covariance: sparse.csr_matrix
    source: str
    files: list[Path]

    def spread(self, jacobian: Floats, progress: Progress) -> Floats:
        """Return J L, where L Lᵀ is the covariance. Each correlated group is factorised apart."""
        sd = np.sqrt(self.covariance.diagonal())
        spread = jacobian * sd
        labels = connected_components(self.covariance, directed=False)[1]
        for label in np.flatnonzero(np.bincount(labels) > 1):
            progress.check()
            group = np.flatnonzero((labels == label) & (sd > 0))
            if len(group) > 1:
                check_numbers(len(group) ** 2, self.files[0])
                block = self.covariance[group][:, group].toarray() / np.outer(sd[group], sd[group])
                factor = self._factor(block, self.names[group[0]], progress)
                spread[:, group] = product(spread[:, group], factor, progress)
        return spread

    def _factor(self, correlation: Floats, name: str, progress: Progress) -> Floats:
        size = len(correlation)
        if np.abs(correlation - correlation.T).max() <= _ROUNDING:
            try:
                return factorise(lambda at: correlation[at.start :, at], size, progress.quiet())
            except np.linalg.LinAlgError:
                # A smooth field's matrix is singular, and rounding can take it just below that.
                values, vectors = linalg.eigh(correlation)
                if values[0] >= -_ROUNDING * math.sqrt(size):
                    return vectors * np.sqrt(np.maximum(values, 0))
        raise InputError(
            f"{self.files[0].name} is not a covariance: among the {size:,} parameters that are "
            f"correlated with {name}, it is not symmetric and positive definite.",
            "Write it again, whole and with more digits.",
        )


def read_prior(
    names: list[str], control: ControlFile, path: Path | None, progress: Progress
) -> ParameterPrior:
    """From `path`, else from the control file's parcov, else from its parameters."""
    path = path or _parcov(control, progress)
    if path is None:
        variances, source = _own_variances(names, control, progress)
        progress.notice(
            f"No prior covariance is given, so it comes from {source}. Parameters count as "
            "independent, which understates the reach of a well among pilot points or cells."
        )
        return ParameterPrior(names, sparse.diags(variances, format="csr"), source, [])

    read = read_covariance(path, control, progress)
    place = {name: at for at, name in enumerate(read.names)}
    covered = [name for name in names if name in place]
    others = [name for name in names if name not in place]
    if not covered:
        raise InputError(
            f"{path.name} has none of the Jacobian's parameters: it has "
            f"{name_some(read.names, 3)}, and the Jacobian {name_some(names, 3)}.",
            "Choose the prior covariance of this model's parameters.",
        )
    at = [place[name] for name in covered]
    covariance, source = read.matrix[at][:, at], path.name
    if not np.isfinite(covariance.data).all() or (covariance.diagonal() < 0).any():
        raise InputError(
            f"{path.name} has a negative variance, or a value that is no number.", "Correct it."
        )
    if others:
        variances, own = _own_variances(others, control, progress)
        covariance = sparse.block_diag([covariance, sparse.diags(variances)], format="csr")
        source += f", and for {counted(len(others), 'parameter')} from {own}"
        progress.notice(
            f"{path.name} lacks {counted(len(others), 'parameter')} ({name_some(others)}). Their "
            f"prior comes from {own}.",
            leads=True,
        )
    if unused := [name for name in read.names if name not in control.parameters]:
        progress.notice(f"In {path.name} but not in {control.path.name}: {name_some(unused)}.")
    return ParameterPrior(covered + others, covariance, source, read.files)


def _parcov(control: ControlFile, progress: Progress) -> Path | None:
    written = control.options.get("parcov") or control.options.get("parcov_filename")
    if not written:
        return None
    found = find_cited(written, control.path)
    said = f"{control.path.name} names {shown(written)} as the prior covariance"
    if found is None:
        progress.notice(f"{said}, and that file is missing. Give it as the prior.", leads=True)
    else:
        progress.notice(f"{said}, so that is used.")
    return found


def _own_variances(
    names: list[str], control: ControlFile, progress: Progress
) -> tuple[Floats, str]:
    """As in PEST++: a stated standard deviation, or else a share of the span of the bounds."""
    text = control.options.get("par_sigma_range", _USUAL_SIGMA_RANGE)
    sigma_range = finite_number(text, f"par_sigma_range in {control.path.name}")
    parameters = [control.parameters[name] for name in names]
    lower, upper, stated = np.array([(p.lower, p.upper, p.sd) for p in parameters]).T
    is_log = np.array([parameter.transform == "log" for parameter in parameters])
    with np.errstate(all="ignore"):
        span = np.where(is_log, np.log10(upper) - np.log10(lower), upper - lower)
        sd = np.where(np.isnan(stated), span / sigma_range, stated)
        is_bad = ~np.isfinite(sd**2) | (sd < 0)
    if is_bad.any():
        raise InputError(
            f"The bounds in {control.path.name} give no prior for "
            f"{name_some(np.array(names)[is_bad])}.",
            "Put the lower bound below the upper, and above zero for a log-transformed parameter; "
            "par_sigma_range must be above zero too.",
        )
    if (is_log & ~np.isnan(stated)).any():
        progress.notice(
            "A log-transformed parameter's standard_deviation is read as that of its logarithm, "
            "as PEST++ does. pyEMU takes the logarithm of that number instead."
        )
    sources = {
        "the stated standard deviations": (~np.isnan(stated)).any(),
        f"the bounds, taken as {sigma_range:g} standard deviations apart": np.isnan(stated).any(),
    }
    return sd**2, " and ".join(source for source, is_used in sources.items() if is_used)
