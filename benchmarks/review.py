"""A third off three real programmes: through every door, and beside the cut that is suggested."""

import math
import tempfile
from pathlib import Path

from support import reviews
from support.real_qgis import CommandLine, headless_environment, start_qgis

from .measure import print_table, timed

HEADER = (
    "Site",
    "Wells in use",
    "Kept",
    "Visits a year, as planned",
    "Proposed",
    "Largest map change",
    "Time",
    "Doors agree",
    "Sums agree",
    "Suggested cut",
)


def measure(case: str, qgis_process: CommandLine, folder: Path) -> tuple[object, ...]:
    reviews.imported(case)
    result, seconds = timed(lambda: reviews.by_frames(case))
    programme, figures = reviews.by_command_line(qgis_process, case, folder)
    others = reviews.plain(result.wells), reviews.by_model(qgis_process, case, folder)
    sums = reviews.summed(programme).items()
    return (
        case,
        result.active_count,
        result.kept_count,
        f"{result.visits_now:.0f}",
        f"{result.visits:.0f}",
        f"{result.map_change_percent:.0f}%",
        f"{seconds:.1f} s",
        all(programme == other for other in others),
        all(
            math.isclose(total, figures[name])
            and math.isclose(total, getattr(result, name.lower()))
            for name, total in sums
        ),
        f"{reviews.by_frames(case, cut_percent=None).dropped_percent:.0f}%",
    )


def main() -> None:
    start_qgis()
    with tempfile.TemporaryDirectory() as folder:
        qgis_process = CommandLine(headless_environment(folder))
        rows = [measure(case, qgis_process, Path(folder)) for case in reviews.CASES]
    print_table("A third off", HEADER, rows)


if __name__ == "__main__":
    main()
