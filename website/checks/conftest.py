"""The built site on loopback, below the top of its host, and a Chromium that can reach nothing else."""

import shutil
import threading
from collections.abc import Iterator
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import Browser, Page, expect, sync_playwright

from website.__main__ import SITE

PATIENCE = 60_000  # milliseconds; only a hang takes this long


@pytest.fixture(scope="session")
def address() -> Iterator[str]:
    assert (SITE / "index.html").exists(), "Build the site first: python start.py site"
    handler = partial(SimpleHTTPRequestHandler, directory=str(SITE.parent))
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{SITE.name}/"
        server.shutdown()


@pytest.fixture(scope="session")
def chromium() -> Iterator[Browser]:
    """The system's, or else Playwright's own."""
    path = next(filter(None, map(shutil.which, ["chromium", "google-chrome", "chromium-browser"])), None)
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield playwright.chromium.launch(executable_path=path, args=[offline])


@pytest.fixture
def page(chromium: Browser, address: str) -> Iterator[Page]:
    """Fails its test if a script breaks, a file is missing or anything is asked of the network."""
    page = chromium.new_page(base_url=address, viewport={"width": 1366, "height": 800})
    page.set_default_timeout(PATIENCE)
    requested: list[str] = []
    faults: list[str] = []
    page.on("request", lambda request: requested.append(request.url))
    page.on("response", lambda response: faults.append(response.url) if response.status >= 400 else None)
    page.on("pageerror", lambda error: faults.append(error.message))
    yield page
    page.close()
    assert faults == []
    assert [url for url in requested if url.startswith("http") and not url.startswith(address)] == []
