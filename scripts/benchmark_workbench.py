"""The benchmark's section on the workbench: how soon a click has its figures, and its memory after many what-ifs."""

import random
import re
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from browser_check import launch
from running import markdown
from workbench_user import Server, at_rest, press, serving

ROUNDS = 8
WHAT_IFS = 1000
# The milliseconds from the next click until the new figures have been painted, and until the new map has.
WATCH = """() => { window.timing = new Promise((done) => addEventListener("pointerup", async ({ timeStamp }) => {
    const [screen, map] = ["plan-screen", "map"].map((id) => document.getElementById(id));
    const painted = async (isReady) => {
        while (!isReady()) await new Promise((next) => requestAnimationFrame(next));
        await new Promise((next) => setTimeout(next));
        return performance.now() - timeStamp;
    };
    const before = screen.dataset.version;
    const figures = await painted(() => screen.dataset.version !== before);
    done([figures, await painted(() => map.ariaBusy === "false")]);
}, { once: true, capture: true })); }"""


def clicks(page: Page, server: Server) -> list[list[float]]:
    """The two times of each click. A round restaffs a site, closes it, opens another, adds one, and undoes all four."""
    scenario, draw, times = server.get("state")["scenario"], random.Random(0), []
    opened = [site for site, _ in scenario["open"]]
    closed = [site for site, _ in scenario["panel"]["sites"] if site not in opened]

    def timed(selector: str) -> None:
        page.evaluate(WATCH)
        page.locator(selector).click()
        times.append(page.evaluate("timing"))

    for _ in range(ROUNDS):
        page.locator("#site").select_option(draw.choice(opened))
        timed("#more")
        timed("#keep-closed")
        page.locator("#site").select_option(draw.choice(closed))
        timed("#keep-open")
        page.locator("#add").click()
        timed(".frame")
        for _ in range(4):
            timed("#undo")
    return times


def megabytes(server: Server) -> float:
    resident = re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{server.process.pid}/status").read_text())
    assert resident is not None
    return int(resident[1]) / 1024


def memory(server: Server) -> list[float]:
    """The server's memory after each what-if and its map. Each holds a random site, or lets the last one go."""
    state, draw, sizes, site = server.get("state"), random.Random(0), [], None
    sites = [site for site, _ in state["scenario"]["panel"]["sites"]]
    for step in range(WHAT_IFS):
        site, hold = (site, None) if step % 2 else (draw.choice(sites), draw.choice(["open", "closed", {"staff": 9}]))
        state = server.act("hold", state["revision"], site=site, hold=hold)
        server.get("scenario/map")
        sizes.append(megabytes(server))
    return sizes


def row_for(page: Page, city: Path | None) -> list[str]:
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder), *filter(None, [city])) as server:
        page.goto(server.address)
        if city:
            page.locator("#solve").click()
            page.wait_for_timeout(5000)
            page.locator("#stop").click(force=True)
            at_rest(page)
        else:
            press(page, "Open the town")
        figures, maps = zip(*clicks(page, server), strict=True)
        page.goto("about:blank")
        sizes = memory(server)
    times = (statistics.median(figures), max(figures), statistics.median(maps))
    levels = (statistics.median(sizes[end - 100 : end]) for end in (200, WHAT_IFS))
    return [
        city.stem if city else "The invented town",
        *(f"{it:.0f} ms" for it in times),
        *(f"{it:.0f} MB" for it in levels),
    ]


def workbench(cities: list[Path]) -> str:
    rows = [["Map", "Click to figures", "Slowest", "Click to map", "Memory after 200 what-ifs", f"After {WHAT_IFS:,}"]]
    with sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1280, "height": 800})
        rows += [row_for(page, city) for city in (None, max(cities, key=lambda city: city.stat().st_size))]
    return (
        f"Times are medians of {8 * ROUNDS} clicks in headless Chromium with no graphics card, until the page has\n"
        "been painted. The clicks restaff, close, open and add sites, and undo that. Memory is the server's resident\n"
        f"size, as the median over the last 100 what-ifs.\n\n{markdown(rows)}"
    )
