"""Real QGIS with the plugin loaded: in this process, and as `qgis_process`."""

import atexit
import functools
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from . import ROOT


@functools.cache
def start_qgis():
    """Start QGIS once, with a throwaway profile. The cache keeps its objects alive."""
    profile = tempfile.mkdtemp(prefix="wellnet-profile-")
    atexit.register(shutil.rmtree, profile, ignore_errors=True)
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ["QGIS_CUSTOM_CONFIG_PATH"] = profile
    from qgis.core import QgsApplication
    from qgis.PyQt import sip

    application = QgsApplication([], True)
    application.initQgis()
    # Python would otherwise destroy QGIS at exit, before the layers that still need it.
    sip.transferto(application, None)
    sys.path.append(str(Path(application.pkgDataPath()) / "python" / "plugins"))
    from processing.core.Processing import Processing

    from wellnet import classFactory

    Processing.initialize()
    plugin = classFactory(None)
    plugin.initProcessing()
    return application, plugin


def run(algorithm, feedback=None, **parameters):
    """Run `wellnet:<algorithm>` through `processing.run`."""
    start_qgis()
    import processing

    try:
        return processing.run(f"wellnet:{algorithm}", parameters, feedback=feedback)
    except Exception as error:
        # A traceback quotes source lines, which could pass for the refusal that a test expects.
        assert "Traceback" not in str(error), error
        raise


def rows(layer):
    """Return a layer's features as dicts of plain values. `layer` may be a path."""
    from qgis.core import QgsVectorLayer

    from wellnet.algorithms.support.compat import plain_value

    if not isinstance(layer, QgsVectorLayer):
        # A layer made before QGIS starts would leave later tests without its text provider.
        start_qgis()
        layer = QgsVectorLayer(str(layer))
    names = layer.fields().names()
    return [dict(zip(names, map(plain_value, row.attributes()))) for row in layer.getFeatures()]


def headless_environment(folder):
    """Return environment variables for a QGIS whose profile and plugin link are in `folder`."""
    plugins = Path(folder) / "plugins"
    plugins.mkdir(parents=True)
    (plugins / "wellnet").symlink_to(ROOT)
    return {
        **os.environ,
        "PATH": f"/usr/bin:{os.environ['PATH']}",
        "QT_QPA_PLATFORM": "offscreen",
        "QGIS_CUSTOM_CONFIG_PATH": str(Path(folder) / "profile"),
        "QGIS_PLUGINPATH": str(plugins),
    }


class CommandLine:
    """`qgis_process` with the plugin enabled."""

    def __init__(self, environment):
        self.environment = environment
        self.call("plugins", "enable", "wellnet")

    def call(self, *arguments):
        # Debian 12's wrapper script is broken.
        program = shutil.which("qgis_process.bin") or shutil.which("qgis_process")
        return subprocess.run(
            [program, *arguments], env=self.environment, capture_output=True, text=True
        )

    def run(self, algorithm, **parameters):
        """Run an algorithm id or a model file, and return its results."""
        pairs = [f"{name}={value}" for name, value in parameters.items()]
        finished = self.call("run", str(algorithm), "--json", "--", *pairs)
        assert finished.returncode == 0, finished.stdout + finished.stderr
        return json.loads(finished.stdout)["results"]
