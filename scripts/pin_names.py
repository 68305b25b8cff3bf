"""Add new public names to the pinned list. Released names are never taken off it."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from support.public_names import PINNED, field_names, parameter_names, python_names

if __name__ == "__main__":
    names = {*PINNED.read_text().splitlines(), *parameter_names(), *field_names(), *python_names()}
    PINNED.write_text("".join(f"{name}\n" for name in sorted(names)))
