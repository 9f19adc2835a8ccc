"""Takes the README's picture from the demo's report. `make picture` runs it."""

import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parent.parent

with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": 1200, "height": 720})
    page.goto((ROOT / "out/demo/report.html").as_uri() + "#t=16")
    timeline = page.locator(".timeline").bounding_box()
    assert timeline
    area = {"x": 0, "y": 0, "width": 1200, "height": timeline["y"] + timeline["height"] + 24}
    page.screenshot(path=ROOT / "docs/report.png", full_page=True, clip=area)
