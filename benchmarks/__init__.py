"""Quality and speed, measured. Run one with `.venv/bin/python -m benchmarks.<name>`."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

import support  # noqa: F401  (loads the checkout as `wellnet`)
