import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("needs Chromium on the PATH; on Debian: apt-get install chromium")
    with sync_playwright() as playwright:
        yield (launched := playwright.chromium.launch(executable_path=path))
        launched.close()


@pytest.fixture
def visit(browser):
    """Opens a folder's report. The test fails if that logs anything, or asks for another file."""
    context, complaints = browser.new_context(offline=True), []

    def open_report(folder, width=1280):
        page, address = context.new_page(), (folder / "report.html").as_uri()
        page.set_default_timeout(20_000)
        # So tall that nothing scrolls, which would move what has been measured.
        page.set_viewport_size({"width": width, "height": 3000})
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error.stack))
        page.on("request", lambda asked: asked.url == address or complaints.append(asked.url))
        page.goto(address)
        return page

    yield open_report
    context.close()
    assert complaints == []
