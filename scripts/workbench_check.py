"""Uses the workbench in headless Chromium against the real server, with a new folder for each check. Arguments choose
the checks whose names have them."""

import sys
import tempfile
import traceback
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Browser, Error, Page, expect, sync_playwright

import workbench_tests as tests
from browser_check import launch
from running import build
from workbench_user import Server, serving

Check = Callable[[Page, Server], None]

DESK, PHONE = 1280, 390
# Each check, with the widths that it is made at.
CHECKS: list[tuple[Check, list[int]]] = [
    (tests.the_town_is_solved_with_one_click_and_can_be_downloaded, [DESK]),
    (tests.an_instance_is_opened_and_an_error_stands_beside_its_field, [DESK, PHONE]),
    (tests.a_matrix_is_imported_by_choosing_its_layer_column_and_unit_from_lists, [DESK, PHONE]),
    (tests.the_parts_of_a_shapefile_are_dropped_on_their_field_and_previewed, [DESK]),
    (tests.each_kind_of_what_if_changes_the_figures_and_can_be_undone, [DESK, PHONE]),
    (tests.a_search_shows_its_plan_and_its_gap_until_it_is_stopped, [DESK]),
    (tests.scenarios_are_saved_compared_and_there_after_a_crash, [DESK]),
    (tests.two_tabs_a_reload_and_a_lost_connection_lose_nothing, [DESK]),
    (tests.a_late_answer_does_not_replace_a_newer_one, [DESK]),
    (tests.every_screen_fits_keeps_text_as_text_and_passes_axe, [DESK, PHONE]),
    (tests.the_keyboard_alone_reaches_a_saved_what_if, [DESK]),
]
# A check fails only after a wait that no busy machine would need.
PATIENCE = 30_000


def fault_in(browser: Browser, check: Check, width: int) -> str:
    """What went wrong; empty if nothing did."""
    faults: list[str] = []
    with tempfile.TemporaryDirectory() as scratch, serving(Path(scratch) / "desk") as server:
        context = browser.new_context(viewport={"width": width, "height": 850})
        context.set_default_timeout(PATIENCE)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(f"script: {error}"))
        # Some checks cut the connection on purpose.
        page.on("console", lambda said: None if "net::ERR_" in said.text else faults.append(f"console: {said.text}"))
        page.on("request", lambda sent: None if sent.url.startswith("http://127.0.0.1:") else faults.append(sent.url))
        page.goto(server.address)
        try:
            check(page, server)
        except (AssertionError, Error) as error:
            lines = [
                frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.name == check.__name__
            ]
            faults.append(f"line {lines[0]}: {str(error)[:600]}")
        context.close()
    return "; ".join(faults)


def main() -> int:
    build()
    expect.set_options(timeout=PATIENCE)
    faults = []
    with sync_playwright() as playwright:
        browser = launch(playwright)
        for check, width in ((check, width) for check, widths in CHECKS for width in widths):
            name = f"workbench at {width} px: {check.__name__}"
            if all(word in name for word in sys.argv[1:]):
                faults.append(fault_in(browser, check, width))
                print(f"{name} ... {faults[-1] or 'ok'}", flush=True)
    print(f"workbench check: {faults.count('')} passed; {len(faults) - faults.count('')} failed")
    return 1 if any(faults) or not faults else 0


if __name__ == "__main__":
    sys.exit(main())
