"""Desktop QGIS on a virtual screen, cut off from the network, running functions sent to it."""

import functools
import inspect
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

from . import ROOT
from .real_qgis import headless_environment

PATIENCE_SECONDS = 600
# No news, update checks or font downloads. The names of these settings differ between versions.
_SETTINGS = r"""
[PythonPlugins]
processing=true
wellnet=true
[core]
NewsFeed\httpsfeedqgisorg\disabled=true
httpsfeedqgisorg\disabled=true
[app]
news-feed\items\httpsfeedqgisorg\disabled=true
plugin_installer\checkOnStart=false
[plugin-manager]
automatically-check-for-updates=false
[plugins]
automatically-check-for-updates=false
[fonts]
downloadMissingFonts=false
[qgis]
checkVersion=false
showTips=false
[locale]
overrideFlag=true
userLocale=en_US
"""


class Desktop:
    """Requests and replies pass through files in `folder`; `desktop_user.serve` answers them."""

    def __init__(self, folder):
        self.folder = Path(folder)
        environment = headless_environment(self.folder)
        del environment["QGIS_CUSTOM_CONFIG_PATH"]
        environment.pop("WAYLAND_DISPLAY", None)
        environment.update(QT_QPA_PLATFORM="xcb", TMPDIR=str(self.folder), HOME=str(self.folder))
        settings = self.folder / "profiles" / "default" / "QGIS" / "QGIS3.ini"
        settings.parent.mkdir(parents=True)
        settings.write_text(_SETTINGS)
        start = self.folder / "start.py"
        start.write_text(
            f"import sys\nsys.path += {[str(ROOT / 'tests'), *sys.path]!r}\n"
            f"from support.desktop_user import serve\nserve({str(self.folder)!r})\n"
        )
        screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1600x1200x24"]
        qgis = ["qgis", "--nologo", "--noversioncheck", "--profiles-path", self.folder]
        with (self.folder / "log.txt").open("w") as log:
            self._process = subprocess.Popen(
                [*_without_network(), *screen, *qgis, "--code", start],
                env=environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def call(self, function, **arguments):
        """Run a module-level function inside QGIS. Arguments and result pass as JSON."""
        request = {"file": inspect.getfile(function), "name": function.__name__, "with": arguments}
        post(self.folder / "request.json", request)
        reply, deadline = self.folder / "reply.json", time.monotonic() + PATIENCE_SECONDS
        while not reply.exists():
            if self._process.poll() is not None or time.monotonic() > deadline:
                self.close()
                log = (self.folder / "log.txt").read_text(errors="replace")
                raise AssertionError(f"QGIS crashed or hung:\n{log[-4000:]}")
            time.sleep(0.05)
        answer = collect(reply)
        assert "failure" not in answer, answer["failure"]
        return answer["result"]

    def close(self):
        if self._process.poll() is None:
            os.killpg(self._process.pid, signal.SIGTERM)
            self._process.wait()


def in_desktop(test):
    """Run a test's body inside the `desktop` fixture's QGIS. Paths arrive there as text."""

    @functools.wraps(test)
    def send(desktop, **arguments):
        desktop.call(test, **arguments)

    first = inspect.Parameter("desktop", inspect.Parameter.POSITIONAL_OR_KEYWORD)
    send.__signature__ = inspect.Signature([first, *inspect.signature(test).parameters.values()])
    return send


def post(path, message):
    """Write a message so that it appears whole."""
    draft = path.with_suffix(".draft")
    draft.write_text(json.dumps(message, default=str))
    draft.replace(path)


def collect(path):
    message = json.loads(path.read_text())
    path.unlink()
    return message


def _without_network():
    """A prefix that takes the network away, where this user may; the settings do the rest."""
    for prefix in (["unshare", "--net"], ["unshare", "--map-root-user", "--net"]):
        if shutil.which("unshare") and not subprocess.call(
            [*prefix, "true"], stderr=subprocess.DEVNULL
        ):
            return prefix
    return []
