"""A JupyterLab on loopback, with Notebook 7 if that is installed. It leaves the user's settings alone."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

from scc_kit.core.paths import NOTEBOOKS

SETTINGS = {
    # Without windowing, cells that are off the screen are in the page too.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
}
FOLDERS = {
    "JUPYTERLAB_SETTINGS_DIR": "settings",
    "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
    "JUPYTER_CONFIG_DIR": "config",
    "JUPYTER_DATA_DIR": "data",
    "JUPYTER_RUNTIME_DIR": "runtime",
}
OPTIONS = "--no-browser --ip=127.0.0.1 --port=0 --allow-root --expose-app-in-browser"
OPTIONS += " --LabApp.extension_manager=readonly --JupyterNotebookApp.expose_app_in_browser=True"


@contextmanager
def jupyterlab(home):
    """Serves a copy of the course from an empty folder, and gives its address and token."""
    shutil.copytree(NOTEBOOKS, home / "course")
    for plugin, values in SETTINGS.items():
        file = home / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(values))
    token = secrets.token_hex(16)
    environment = {name: str(home / folder) for name, folder in FOLDERS.items()} | {"JUPYTER_TOKEN": token}
    command = [sys.executable, "-m", "jupyterlab", *OPTIONS.split()]
    with open(home / "log", "w") as log:
        process = subprocess.Popen(
            command, cwd=home / "course", env=os.environ | environment, stdout=log, stderr=log
        )
    try:
        yield _address(process, home), token
    finally:
        process.terminate()
        process.wait()


def _address(process, home):
    """The server writes its address to a file once it has a port."""
    for _ in range(600):
        assert process.poll() is None, (home / "log").read_text()
        if "is running at" in (home / "log").read_text():
            return json.loads(next(home.glob("runtime/jpserver-*.json")).read_text())["url"]
        time.sleep(0.5)
    raise TimeoutError(f"JupyterLab did not start:\n{(home / 'log').read_text()}")
