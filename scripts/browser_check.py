"""Opens reports, a preview and a sweep in headless Chromium, as wide as a desk's screen and a phone's, and checks that
they draw, respond, print, and stay offline and quiet. Arguments choose the checks whose names or pages have them."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Browser, Error, Page, Playwright, sync_playwright

import browser_tests as tests
from browser_pages import make_pages
from running import ROOT, build

Check = Callable[[Page], None]

REPORTS = "hostile long-names middling-names like-names no-queues large baseline matrix straight town no-plan"
# Each check, with the pages that it is made on.
CHECKS: list[tuple[Check, str]] = [
    (tests.every_map_draws, f"{REPORTS} preview"),
    (tests.nothing_sticks_out_and_text_stays_text, f"{REPORTS} preview sweep"),
    (tests.every_site_has_a_card_that_leaves_it_in_view, REPORTS),
    (tests.the_mouse_zooms_and_pans, "hostile large straight town preview"),
    (tests.names_read_well_and_do_not_collide, REPORTS),
    (tests.a_name_from_right_to_left_is_cut_at_its_own_end, "like-names"),
    (tests.the_changes_agree_with_the_map, "baseline town"),
    (tests.the_search_finds_a_street_a_site_and_an_area, "town preview"),
    (tests.the_keyboard_moves_the_map_and_chooses_a_site, "town"),
    (tests.fingers_pinch_and_a_tap_near_a_street_finds_it, "town"),
    (tests.paper_has_the_whole_map_without_the_selection, "town"),
    (tests.the_preview_lists_what_was_left_out_and_shows_it, "preview"),
    (tests.axe_finds_nothing_serious, "long-names town no-plan preview sweep"),
]


def launch(playwright: Playwright) -> Browser:
    """The system's Chromium. This also installs axe-core, if that is missing."""
    if not (ROOT / "node_modules" / "axe-core").exists():
        subprocess.run(["npm", "ci"], cwd=ROOT, check=True)
    return playwright.chromium.launch(executable_path=shutil.which("chromium") or shutil.which("google-chrome"))


def fault_in(page: Page, file: Path, check: Check) -> str:
    """What went wrong; empty if nothing did."""
    faults: list[str] = []
    page.on("console", lambda message: faults.append(f"console: {message.text}"))
    page.on("pageerror", lambda error: faults.append(f"script: {error}"))
    page.on("request", lambda request: faults.append(request.url) if request.url != file.as_uri() else None)
    page.goto(file.as_uri())
    try:
        check(page)
    except (AssertionError, Error) as error:
        faults.append(str(error) or "an assertion failed")
    page.close()
    return "; ".join(faults)


def main() -> int:
    build()
    faults = []
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        make_pages(Path(folder))
        browser = launch(playwright)
        for check, stem, width in (
            (it, stem, width) for it, stems in CHECKS for stem in stems.split() for width in (1280, 390)
        ):
            name = f"{stem} at {width} px: {check.__name__}"
            if all(word in name for word in sys.argv[1:]):
                page = browser.new_page(viewport={"width": width, "height": 850}, has_touch=True)
                faults.append(fault_in(page, Path(folder) / f"{stem}.html", check))
                print(f"{name} ... {faults[-1] or 'ok'}", flush=True)
    print(f"browser check: {faults.count('')} passed; {len(faults) - faults.count('')} failed")
    return 1 if any(faults) or not faults else 0


if __name__ == "__main__":
    sys.exit(main())
