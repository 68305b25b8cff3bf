"""What tests and benchmarks share. Importing it loads this checkout as the package `wellnet`."""

import importlib.util
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ROOT / "resources" / "example"

if "wellnet" not in sys.modules:
    _spec = importlib.util.spec_from_file_location("wellnet", ROOT / "__init__.py")
    sys.modules["wellnet"] = importlib.util.module_from_spec(_spec)
    _spec.loader.exec_module(sys.modules["wellnet"])
