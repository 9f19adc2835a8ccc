"""Size and speed of a day's report on Beijing-10, in headless Chromium; and what pages cost."""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean, quantiles
from time import perf_counter

from playwright.sync_api import sync_playwright

import byway
from day import disrupted_day
from harness import data_folder, print_table

# The milliseconds between frames, from pressing Play until the day has ended.
PLAY_THE_DAY = """() => new Promise((done) => {
    const [button, times] = [document.querySelector(".play"), []];
    const count = (now) => {
        times.push(now);
        if (button.textContent === "Pause") requestAnimationFrame(count);
        else done(times.slice(1).map((time, at) => time - times[at]));
    };
    button.click();
    requestAnimationFrame(count);
})"""
# In a process of its own, so that importing Jinja2 and leather is counted.
TIME_A_PAGE = """
import byway, time
comparison = byway.compare("waste", ["stick", "rr1"], runs=50, jobs=1)
began = time.perf_counter()
comparison.files()
print(time.perf_counter() - began)
"""


def in_browser(page_file: Path, chromium: str) -> Iterator[list[str]]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1280, "height": 1000})
        began = perf_counter()
        page.goto(page_file.as_uri())
        page.wait_for_selector(".so-far:not(:empty)")
        page.screenshot()
        yield ["Opening it, to the first picture", f"{perf_counter() - began:.2f} s"]
        page.get_by_label("Speed").select_option("2")
        gaps = page.evaluate(PLAY_THE_DAY)
        yield ["Playing the whole day", f"{1000 / fmean(gaps):.0f} frames a second"]
        yield ["99% of frames come within", f"{quantiles(gaps, n=100)[-1]:.0f} ms"]
        browser.close()


def rows(folder: Path, chromium: str) -> Iterator[list[str]]:
    scenario = folder / "beijing.json"
    scenario.write_text(json.dumps(disrupted_day(data_folder() / "carp/Beijing-10.txt", 20)))
    day = byway.run(scenario, policy="reoptimize:iterations=300")
    began = perf_counter()
    day.save(folder)
    yield ["Saving the day, with its layout and exports", f"{perf_counter() - began:.1f} s"]
    yield ["The page", f"{(folder / 'report.html').stat().st_size / 1e6:.1f} MB"]
    yield from in_browser(folder / "report.html", chromium)
    seconds = float(subprocess.check_output([sys.executable, "-c", TIME_A_PAGE]))
    yield ["Making a comparison's files, 50 days of `waste`", f"{seconds:.2f} s"]


if __name__ == "__main__":
    if found := shutil.which("chromium"):
        with tempfile.TemporaryDirectory() as scratch:
            print_table(["Measure", "Result"], rows(Path(scratch), found))
    else:
        print("Skipped: needs chromium on the PATH.")
