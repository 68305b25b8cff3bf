"""WellNet: redesign a monitoring network. QGIS starts here; scripts use `wellnet.frames`."""

from typing import Any

__version__ = "1.3.0"


def classFactory(iface: Any) -> Any:
    """Return the plugin. The import is late so that the package loads without QGIS."""
    from .plugin import WellNetPlugin

    return WellNetPlugin(iface)
