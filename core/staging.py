"""Writing files beside their places, and then replacing all of them or none."""

from __future__ import annotations

import contextlib
import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from .errors import InputError
from .files import check_closed, check_writable, in_use, real_path, same_file, scratch_folder


def write_file(path: Path, content: bytes) -> None:
    """Write one file whole, or raise `InputError` and leave the earlier one as it is."""
    write_by_draft(path, lambda draft: draft.write_bytes(content))


def write_by_draft(path: Path, write: Callable[[Path], object]) -> None:
    """The same for a file that may have others beside it: all are replaced, or none."""
    check_writable(path)
    with Staging() as staging:
        try:
            write(staging.draft(path))
        except OSError as error:
            raise InputError(
                f"{path} could not be written ({error.strerror}).", "Check the free disk space."
            ) from None
        with staging.replacing():
            pass


@dataclass(frozen=True)
class _Draft:
    path: Path
    target: Path
    companions: Sequence[Path]

    def moves(self) -> dict[Path, Path]:
        """Each file that was written, and its place."""
        return {
            made: self.target if made == self.path else self.target.with_name(made.name)
            for made in sorted(self.path.parent.iterdir())
        }


class Staging:
    """Write to the paths that `draft` gives, then enter `replacing`. Leaving removes the drafts."""

    def __init__(self) -> None:
        self._drafts: list[_Draft] = []
        self._scratch: list[Path] = []

    def __enter__(self) -> Staging:
        return self

    def __exit__(self, *_: object) -> None:
        for folder in self._scratch:
            shutil.rmtree(folder, ignore_errors=True)

    def draft(self, path: Path, companions: Sequence[Path] = ()) -> Path:
        """Where to write in place of `path`. Files written beside the draft go with it.

        `companions` are parts of the earlier file, such as its index, that must not outlive it.
        """
        target = real_path(path)
        # A link's own suffix chooses the format.
        draft = self.scratch(target.parent) / (target.stem + path.suffix)
        self._drafts.append(_Draft(draft, target, companions))
        return draft

    def scratch(self, parent: Path) -> Path:
        """A folder for files that are not to be moved into place."""
        self._scratch.append(scratch_folder(parent))
        return self._scratch[-1]

    @contextlib.contextmanager
    def replacing(self, protected: Iterable[Path] = ()) -> Iterator[None]:
        """Move the drafts into place. If that or the block fails, everything is moved back."""
        moves = [move for draft in self._drafts for move in draft.moves().items()]
        targets = [target for _, target in moves]
        _check_apart(targets, list(protected))
        companions = [each for draft in self._drafts for each in draft.companions]
        done: list[tuple[Path, Path]] = []
        try:
            for made, target in moves:
                if not made.is_dir():
                    check_writable(target)
                    check_closed(target)
                with contextlib.suppress(OSError):
                    shutil.copymode(target, made)
            for earlier in [*targets, *companions]:
                if os.path.lexists(earlier):
                    done.append(self._set_aside(earlier))
            for made, target in moves:
                done.append(_move(made, target))
            yield
        except BaseException:
            self._move_back(done)
            raise

    def copy_to(self, folder: Path) -> None:
        """Keep all that was written, when it cannot be put in its place."""
        for number, scratch in enumerate(self._scratch, start=1):
            clashes = any((folder / made.name).exists() for made in scratch.iterdir())
            shutil.copytree(
                scratch, folder / str(number) if clashes else folder, dirs_exist_ok=True
            )

    def _set_aside(self, earlier: Path) -> tuple[Path, Path]:
        try:
            aside = self.scratch(earlier.parent) / earlier.name
            os.replace(earlier, aside)
        except OSError as error:
            raise in_use(earlier, error) from None
        return earlier, aside

    def _move_back(self, done: list[tuple[Path, Path]]) -> None:
        stranded = []
        for origin, place in reversed(done):
            try:
                os.replace(place, origin)
            except OSError:
                if place.parent in self._scratch:
                    self._scratch.remove(place.parent)
                    stranded.append(f"The earlier {origin.name} is in {place.parent}.")
                elif not any(place == earlier for earlier, _ in done):
                    stranded.append(f"The new {place} could not be removed.")
        if stranded:
            raise InputError(
                f"Replacing the files failed, and so did undoing it. {' '.join(stranded)}",
                "Close other programs, and put this right by hand.",
            )


def _move(made: Path, target: Path) -> tuple[Path, Path]:
    try:
        os.replace(made, target)
    except OSError as error:
        raise in_use(target, error) from None
    return made, target


def _check_apart(targets: list[Path], protected: list[Path]) -> None:
    """A format can write files that nobody foresaw."""
    for index, target in enumerate(targets):
        if any(same_file(target, other) for other in [*protected, *targets[:index]]):
            raise InputError(
                f"{target} belongs to an input or to another output.", "Choose another name."
            )
