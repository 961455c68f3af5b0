"""A JupyterLab on loopback, over a copy of the course, and a Chromium that can reach nothing else."""

import os
import shutil
from urllib.parse import urlparse

import pytest

from tests.browser.lab import Lab
from tests.browser.server import jupyterlab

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
    with jupyterlab(tmp_path_factory.mktemp("lab")) as address_and_token:
        yield address_and_token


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
