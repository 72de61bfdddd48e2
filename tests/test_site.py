"""The built manual, as a browser shows it."""

import functools
import http.server
import importlib
import os
import shutil
import subprocess
import sys
import threading

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.examples import ROOT

CHROMIUM = shutil.which("chromium")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    build = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    done = subprocess.run(build, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture
def address(site):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=site)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.mark.skipif(not CHROMIUM and not os.environ.get("CI"), reason="needs Chromium")
def test_the_site_has_every_name_and_searches_with_no_other_host(site, address):
    foreign = []

    def refuse(route):
        foreign.append(route.request.url)
        route.abort()

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page()
        page.route(lambda url: not url.startswith(address), refuse)
        for path in sorted(site.glob("*.html")):
            page.goto(address + path.name)
            assert page.evaluate("[...document.images].every(image => image.naturalWidth)"), path

        for package in ("failcast", "base_models", "combiner"):
            page.goto(f"{address}api/{package}.html")
            linked = page.locator("article table").first.locator("td:first-child a")
            exported = importlib.import_module(package).__all__
            assert sorted(linked.all_inner_texts()) == sorted(exported)

        page.get_by_role("textbox", name="Search").press_sequentially("FixedShare")
        found = page.locator(".md-search-result a[href$='#combiner.FixedShare']")
        expect(found).to_be_attached(timeout=60_000)
    assert foreign == []
