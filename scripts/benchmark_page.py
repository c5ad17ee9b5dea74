"""The benchmark's section on the report of a large map: its size, how soon it opens, and how smoothly it pans."""

import itertools
import json
import statistics
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from browser_check import launch
from running import markdown, queueloc

RUNS = 5
TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
NOTE_FRAMES = "window.frameTimes = []; (function note(at) { frameTimes.push(at); requestAnimationFrame(note); })(0)"


def opened_and_dragged(browser: Browser, report: Path) -> tuple[float, float]:
    """The seconds until its map is drawn, and the milliseconds of the slowest frame while that is dragged."""
    page = browser.new_page(viewport={"width": 1280, "height": 800})
    began = time.monotonic()
    page.goto(report.as_uri())
    page.wait_for_selector(".frame[data-viewport]")
    page.evaluate(TWO_FRAMES)
    seconds = time.monotonic() - began
    page.mouse.move(300, 400)
    page.mouse.down()
    page.evaluate(NOTE_FRAMES)
    page.mouse.move(500, 550, steps=120)
    times = page.evaluate("frameTimes.slice(1)")
    page.close()
    return seconds, max(later - earlier for earlier, later in itertools.pairwise(times))


def page_of_a_city(folder: Path, cities: list[Path]) -> str:
    instance, report = max(cities, key=lambda city: city.stat().st_size), folder / "page.html"
    queueloc("solve", instance, "--time-limit", 5, "--report", report)
    with sync_playwright() as playwright:
        browser = launch(playwright)
        seconds, slowest = zip(*(opened_and_dragged(browser, report) for _ in range(RUNS)), strict=True)
    streets = len(json.loads(instance.read_text(encoding="utf-8"))["edges"])
    figures = [f"{report.stat().st_size / 1e6:.1f} MB", f"{statistics.median(seconds):.2f} s"]
    rows = [
        ["Map", "Streets", "Size", "Until the map is drawn", "Slowest frame of a drag"],
        [instance.stem, f"{streets:,}", *figures, f"{statistics.median(slowest):.0f} ms"],
    ]
    method = (
        f"The largest of the real maps, in headless Chromium with no graphics card. Times are medians of {RUNS} runs."
    )
    return f"{method}\n\n{markdown(rows)}"
