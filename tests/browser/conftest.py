"""A JupyterLab on loopback, over a copy of the course, and a Chromium that can reach nothing else."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from urllib.parse import urlparse

import pytest

from scc_kit.core.paths import NOTEBOOKS
from tests.browser.lab import Lab

SETTINGS = {
    # Without windowing, cells that are off the screen are in the page too.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
}
NO_NETWORK = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
LAPTOP = {"width": 1366, "height": 900}


@pytest.fixture(scope="session")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="The browser tests need: pip install playwright")
    with api.sync_playwright() as playwright:
        system = map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])
        found = [
            path for path in [playwright.chromium.executable_path, *system] if path and os.path.exists(path)
        ]
        if not found:
            pytest.skip("The browser tests need Chromium: python -m playwright install chromium")
        try:
            chromium = playwright.chromium.launch(executable_path=found[0], args=[NO_NETWORK])
        except api.Error as error:
            pytest.skip(f"Chromium does not start here: {error.message.splitlines()[0]}")
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """The address and token of a JupyterLab that touches none of the user's own settings."""
    home = tmp_path_factory.mktemp("lab")
    shutil.copytree(NOTEBOOKS, home / "course")
    for plugin, values in SETTINGS.items():
        file = home / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(values))
    folders = {"JUPYTERLAB_SETTINGS_DIR": "settings", "JUPYTERLAB_WORKSPACES_DIR": "workspaces"}
    folders |= {"JUPYTER_CONFIG_DIR": "config", "JUPYTER_DATA_DIR": "data", "JUPYTER_RUNTIME_DIR": "runtime"}
    token = secrets.token_hex(16)
    environment = os.environ | {name: str(home / folder) for name, folder in folders.items()}
    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        "--no-browser",
        "--ip=127.0.0.1",
        "--port=0",
        "--allow-root",
    ]
    command += ["--expose-app-in-browser", "--LabApp.extension_manager=readonly"]
    with open(home / "log", "w") as log:
        process = subprocess.Popen(
            command, cwd=home / "course", env=environment | {"JUPYTER_TOKEN": token}, stdout=log, stderr=log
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


@pytest.fixture
def lab(browser, server):
    page = browser.new_page(viewport=LAPTOP)
    addresses = []
    page.on("request", lambda request: addresses.append(urlparse(request.url)))
    lab = Lab(page, *server)
    yield lab
    lab.close()
    outside = {url.hostname for url in addresses if url.scheme.startswith("http")} - {"127.0.0.1"}
    assert not outside, "the lesson asked for something on the network"
