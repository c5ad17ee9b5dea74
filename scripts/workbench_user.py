"""Starts `queueloc serve`, and uses its page as a person would. The workbench's checks and its benchmark share this."""

import json
import subprocess
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from playwright.sync_api import Locator, Page, expect

from running import BINARY

# No action is unanswered, no search runs, and the map is that of the figures.
IS_AT_REST = """() => !document.querySelector("body.waiting, .is-searching, #uploading:not(:empty)")
    && !document.querySelector("#plan-screen:not([hidden]) #map:not([aria-busy='false'])")"""
# The server is on this computer, so no proxy may stand in the way.
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@dataclass
class Server:
    process: subprocess.Popen[str]
    address: str
    folder: Path

    def get(self, path: str) -> Any:  # noqa: ANN401
        with DIRECT.open(self.address + path) as response:
            return json.load(response)

    def act(self, action: str, revision: int, **details: object) -> Any:  # noqa: ANN401
        """The state after an action that must not be refused."""
        body = json.dumps({"action": action, "revision": revision, **details}).encode()
        with DIRECT.open(self.address + "action", body) as response:
            answer = json.load(response)
        assert answer["refusal"] is None, answer["refusal"]
        return answer["state"]


@contextmanager
def serving(folder: Path, *arguments: object) -> Iterator[Server]:
    """A workbench on a folder. It is killed at the end, as if it had crashed."""
    command = [str(BINARY), "serve", "--no-open", "--folder", str(folder), *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout is not None
            yield Server(process, process.stdout.readline().split()[-1], folder)
        finally:
            process.kill()


def at_rest(page: Page) -> None:
    # The page's policy forbids the evaluation that `wait_for_function` would do.
    for _ in range(9000):
        if page.evaluate(IS_AT_REST):
            return
        page.wait_for_timeout(10)
    raise AssertionError("the page did not come to rest")


def press(page: Page, label: str) -> None:
    page.get_by_role("button", name=label, exact=True).click()
    at_rest(page)


def go_to(page: Page, screen: str) -> None:
    link = page.locator("#screens").get_by_role("link", name=screen)
    link.click()
    expect(link).to_have_attribute("aria-current", "page")
    at_rest(page)


def field(page: Page, name: str) -> Locator:
    """A field of the form, with its section unfolded."""
    box = page.locator(f".field[data-name='{name}']")
    folded = page.locator("details:not([open])", has=box)
    if folded.count():
        folded.locator("summary").click()
    return box


def drop(page: Page, **files: Path | list[Path]) -> None:
    """Gives each field of the form its file."""
    for name, paths in files.items():
        field(page, name).locator("[type=file]").set_input_files(paths)
        expect(field(page, name).locator("select")).not_to_have_value("")
        at_rest(page)


def fill_in(page: Page, **texts: str | tuple[str, ...] | bool) -> None:
    """Types in a field or chooses from its list by a label. A field with several controls takes a text for each."""
    for name, text in texts.items():
        expect(field(page, name)).to_be_visible()
        controls = field(page, name).locator("select:visible, input:visible:not([type=file])")
        for at, part in enumerate(text if isinstance(text, tuple) else [text]):
            if isinstance(part, bool):
                controls.nth(at).set_checked(part)
            elif controls.nth(at).evaluate("control => control.tagName") == "SELECT":
                controls.nth(at).select_option(label=part)
            else:
                controls.nth(at).fill(part)
        at_rest(page)


def downloaded(page: Page, label: str, folder: Path) -> Path:
    with page.expect_download() as event:
        page.get_by_role("link", name=label, exact=True).click()
    path = folder / event.value.suggested_filename
    event.value.save_as(path)
    return path
