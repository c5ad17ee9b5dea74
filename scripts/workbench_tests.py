"""What scripts/workbench_check.py does with the workbench. Each function is given an open page and its server."""

import json
import os
import re
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path
from typing import Any

import openpyxl
from playwright.sync_api import Locator, Page, Route, expect

from browser_pages import HOSTILE
from browser_tests import axe_finds_nothing_serious, box_of, nothing_sticks_out_and_text_stays_text
from running import BINARY, ROOT, queueloc
from workbench_user import Server, at_rest, downloaded, drop, field, fill_in, go_to, press, serving

BEST = "This is the best plan"
BEST_WITH_WHAT_IFS = f"{BEST} with these what-ifs"
EXAMPLE = ROOT / "instances" / "example.json"
DROP = """(target, files) => {
    const dataTransfer = new DataTransfer();
    files.forEach(([name, bytes]) => dataTransfer.items.add(new File([new Uint8Array(bytes)], name)));
    target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def verdict(page: Page) -> Locator:
    return page.locator("#answer h2").first


def staff_in(server: Server) -> dict[str, int]:
    return {site["name"]: site["servers"] for site in server.get("scenario/result.json")["facilities"]}


def drop_on(target: Locator, paths: list[Path]) -> None:
    target.evaluate(DROP, [(path.name, list(path.read_bytes())) for path in paths])


def click_on_the_map(page: Page, name: str) -> None:
    """Finds a site by the map's search, which puts it in the middle, and then clicks there."""
    page.get_by_role("combobox", name="Find on the map").fill(name)
    page.keyboard.press("Enter")
    page.keyboard.press("Escape")
    expect(page.locator("#site")).to_have_value("")
    page.locator(".frame").click()
    expect(page.locator("#site option:checked")).to_have_text(name)


def the_commands_agree(page: Page, server: Server) -> dict[str, Any]:
    """Runs the commands that the page shows in a shell, checks that each has the page's figures, and returns those."""
    go_to(page, "Scenarios")
    shown: dict[str, Any] = json.loads(downloaded(page, "result", server.folder.parent).read_text(encoding="utf-8"))
    script, count = re.subn(r"--report (\w+)\.html", r"\g<0> -o again-\1.json", page.inner_text("#commands"))
    environment = os.environ | {"PATH": f"{BINARY.parent}{os.pathsep}{os.environ['PATH']}"}
    run = subprocess.run(["bash", "-c", script], env=environment, capture_output=True, text=True)
    results = list(server.folder.glob("again-*.json"))
    assert len(results) == count > 0, run.stderr
    for path in results:
        again = json.loads(path.read_text(encoding="utf-8"))
        path.unlink()
        for key in ("objective", "facilities", "trips", "baseline", "by", "assignment"):
            assert again.get(key) == shown.get(key), f"{path.name} has another {key}"
    go_to(page, "Plan")
    return shown


def the_town_is_solved_with_one_click_and_can_be_downloaded(page: Page, server: Server) -> None:
    press(page, "Open the town")
    expect(verdict(page)).to_have_text(BEST)
    result = the_commands_agree(page, server)
    spent = f"€{10 * sum(site['cost'] for site in result['facilities']):,.0f}"
    expect(page.locator(".tiles")).to_contain_text(spent)
    go_to(page, "Scenarios")
    report, workbook, layers = (
        downloaded(page, it, server.folder.parent) for it in ("Report", "Workbook", "GeoPackage")
    )
    assert spent in report.read_text(encoding="utf-8")
    assert "facilities" in openpyxl.load_workbook(workbook).sheetnames
    with closing(sqlite3.connect(layers)) as database:
        assert set(staff_in(server)) <= {name for (name,) in database.execute("select name from facilities")}


def an_instance_is_opened_and_an_error_stands_beside_its_field(page: Page, server: Server) -> None:
    page.locator("#instance-file").set_input_files(EXAMPLE)
    expect(verdict(page)).to_have_text("Not solved yet")
    go_to(page, "Question")
    expect(field(page, "servers")).to_contain_text("The instance has 5.")
    expect(field(page, "service_time")).to_be_hidden()
    fill_in(page, facilities="9", max_trip="5")
    press(page, "Solve")
    expect(field(page, "facilities").locator(".fault")).to_contain_text("9 cannot open among 5 candidates")
    expect(page.get_by_label("How many sites")).to_be_focused()
    fill_in(page, facilities="2")
    press(page, "Solve")
    expect(verdict(page)).to_have_text("No plan can work")
    page.get_by_role("button", name="Set “Longest trip” to").click()
    expect(verdict(page)).to_have_text(BEST)
    at_rest(page)
    assert the_commands_agree(page, server)["trips"]["longest"] > 5 / 60


def a_matrix_is_imported_by_choosing_its_layer_column_and_unit_from_lists(page: Page, server: Server) -> None:
    matrix, homes, sites, hours = (server.folder.parent / it for it in ("m.csv", "h.xlsx", "s.csv", "w.csv"))
    matrix.write_text("origin,Hall,Mill\nnorth,10,30\nsouth,20,5\n")
    sites.write_text("name,existing\nHall,yes\nMill,no\n")
    hours.write_text("start,rate\n08:00,5\n09:00,15\n")
    book = openpyxl.Workbook()
    for year, south in (("2020", 1), ("2030", 9)):
        sheet = book.create_sheet(year)
        for row in (("id", "callers"), ("north", 1), ("south", south)):
            sheet.append(row)
    book.save(homes)
    drop_on(page.locator("body"), [matrix, homes])
    expect(page.locator("#dropped")).to_contain_text("m.csv, h.xlsx")
    fill_in(page, matrix="m.csv", demand_points="h.xlsx", facilities="1")
    drop(page, candidates=sites, periods=hours)
    press(page, "Read the files")
    expect(field(page, "demand_layer").locator(".fault")).to_contain_text("layer")
    page.reload()
    expect(field(page, "demand_layer").locator(".fault")).to_contain_text("layer")
    fill_in(page, demand_layer="2030", baseline="s.csv")
    press(page, "Read the files")
    page.locator("#warnings").get_by_role("button", name="Go to “Unit of travel times”").click()
    expect(page.get_by_label("Unit of travel times")).to_be_focused()
    fill_in(page, time_unit="minutes", weight_column="callers", required_column="None")
    press(page, "Read the files")
    expect(page.locator("#account")).to_contain_text('"callers" for demand')
    expect(page.locator("#warnings")).to_have_text("")
    press(page, "Solve")
    result = the_commands_agree(page, server)
    assert result["facilities"][0]["node"] == "Mill" and abs(result["travel"] - (30 + 9 * 5) / 60) < 1e-9
    press(page, "Add new site")
    expect(page.locator("#refusal")).to_contain_text("The trips are in a table")


def the_parts_of_a_shapefile_are_dropped_on_their_field_and_previewed(page: Page, server: Server) -> None:
    press(page, "Start from files")
    drop_on(field(page, "streets"), [ROOT / "tests" / "maps" / f"hamlet.{it}" for it in ("dbf", "prj", "shp", "shx")])
    expect(field(page, "streets").locator("option:checked")).to_have_text("hamlet.shp")
    huge = server.folder.parent / "huge.csv"
    with huge.open("wb") as file:
        file.truncate(500_000_001)
    field(page, "candidates").locator("[type=file]").set_input_files(huge)
    expect(page.locator("#refusal")).to_contain_text("huge.csv is over the limit of 500 MB")
    fill_in(page, facilities="2", total_demand=("2400", "per day"), open_hours="8")
    press(page, "Read the files")
    expect(page.locator("#account")).to_contain_text("300/h")
    expect(page.frame_locator("#preview iframe").locator(".frame[data-viewport]")).to_be_visible()
    press(page, "Solve")
    assert the_commands_agree(page, server)["status"] == "optimal"
    # The next question does not take over the unit of this one.
    go_to(page, "Start")
    press(page, "Start from files")
    expect(field(page, "total_demand").locator("select")).to_have_value("/h")
    press(page, "Back to the plan's question")
    expect(field(page, "total_demand").locator("select")).to_have_value("/day")


def each_kind_of_what_if_changes_the_figures_and_can_be_undone(page: Page, server: Server) -> None:
    press(page, "Open the town")
    best, cost, tiles = staff_in(server), server.get("scenario/result.json")["objective"], page.inner_text(".tiles")
    assert "Orchard" in best and "Library" not in best

    click_on_the_map(page, "Orchard")
    press(page, "One more")
    assert staff_in(server) == best | {"Orchard": best["Orchard"] + 1}
    expect(page.locator(".step:visible")).to_contain_text("Money spent per day +€400")
    press(page, "Keep closed")
    assert set(staff_in(server)) == set(best) - {"Orchard"}
    click_on_the_map(page, "Library")
    press(page, "Keep open")
    assert "Library" in staff_in(server)
    expect(verdict(page)).not_to_contain_text(BEST)

    # The new site lands beside the library, where the map was clicked.
    press(page, "Add new clinic")
    frame = box_of(page.locator(".frame"))
    page.locator(".frame").click(position={"x": frame["width"] / 2 + 25, "y": frame["height"] / 2})
    expect(page.get_by_label("Name", exact=True)).to_have_value("New clinic 1")
    x, y = server.get("state")["scenario"]["recipe"]["added"][0]["at"]
    assert 0 < x + 34.9514 < 0.01 and abs(y - 40.0256) < 0.0002
    page.get_by_label("Cost", exact=True).fill("100000/day")
    page.keyboard.press("Enter")
    at_rest(page)
    assert the_commands_agree(page, server)["facilities"][-1]["cost"] > 10_000

    press(page, "Find the best from here")
    expect(verdict(page)).to_have_text(BEST_WITH_WHAT_IFS)
    assert the_commands_agree(page, server)["objective"] > cost
    assert {"Library", "Orchard", "New clinic 1"} & set(staff_in(server)) == {"Library"}
    for _ in range(6):
        press(page, "Undo")
    expect(verdict(page)).to_have_text(BEST)
    assert (staff_in(server), page.inner_text(".tiles"), page.locator("#what-ifs li").count()) == (best, tiles, 0)
    press(page, "Redo")
    expect(page.locator("#what-ifs")).to_contain_text("Orchard: staff of")
    page.get_by_role("button", name="Drop Orchard").click()
    press(page, "Today's plan")
    assert staff_in(server) == {"Town hall": 8, "Market": 6, "Quay": 6, "Old mill": 4, "Station": 8}


def a_search_shows_its_plan_and_its_gap_until_it_is_stopped(page: Page, server: Server) -> None:
    hard = server.folder.parent / "hard.json"
    queueloc(
        "generate", "-o", hard, *"--nodes 3000 --candidates 600 --facilities 60 --congested --utilization 0.97".split()
    )
    page.locator("#instance-file").set_input_files(hard)
    page.get_by_role("button", name="Find the best plan").click()
    expect(page.locator("#searching")).to_contain_text("The plan is within")
    expect(page.locator(".marker")).to_have_count(60)
    page.reload()
    press(page, "Stop")
    expect(verdict(page)).to_contain_text(re.compile("good plan|workable plan"))
    assert server.get("scenario/result.json")["stopped_by"] == "interrupt"


def scenarios_are_saved_compared_and_there_after_a_crash(page: Page, server: Server) -> None:
    press(page, "Open the town")
    for name in ("Best", "More nurses"):
        if name != "Best":
            page.locator("#site").select_option(label="Station")
            page.get_by_role("button", name="One more").click(click_count=2)
        go_to(page, "Scenarios")
        page.get_by_label("Save this scenario as").fill(name)
        press(page, "Save")
        go_to(page, "Plan")
    server.process.kill()
    server.process.wait()
    expect(page.locator("#notice")).to_contain_text("The connection to queueloc is lost")
    with serving(server.folder) as again:
        page.goto(again.address)
        expect(page.locator("#what-ifs")).to_contain_text("Station: staff of")
        go_to(page, "Scenarios")
        expect(page.get_by_role("row", name="Money spent per day")).to_contain_text("+€800")
        expect(page.get_by_role("row", name="What is known")).to_have_text("What is knownproved bestnot proved")
        press(page, "Open Best")
        expect(verdict(page)).to_have_text(BEST)
        the_commands_agree(page, again)


def two_tabs_a_reload_and_a_lost_connection_lose_nothing(page: Page, server: Server) -> None:
    press(page, "Open the town")
    other = page.context.new_page()
    other.goto(server.address + "#question")
    other.get_by_label("Title of the report").fill("Typed, not sent")
    other.reload()
    expect(other.get_by_label("Title of the report")).to_have_value("Typed, not sent")
    expect(page.locator("#unasked")).to_be_visible()
    go_to(other, "Plan")
    page.locator("#site").select_option(label="Library")
    press(page, "Keep open")
    expect(other.locator("#what-ifs")).to_contain_text("Library: kept open")
    other.close()

    go_to(page, "Question")
    page.context.set_offline(True)
    page.get_by_label("Currency").fill("£")
    expect(page.locator("#notice")).to_contain_text("lost")
    with page.expect_response("**/action"):
        page.context.set_offline(False)
    expect(page.locator("#notice")).to_be_empty()
    assert server.get("state")["form"]["currency"] == "£"


def a_late_answer_does_not_replace_a_newer_one(page: Page, server: Server) -> None:
    press(page, "Open the town")
    old = server.get("state")
    page.locator("#site").select_option(label="Library")
    press(page, "Keep open")

    def answer_late(route: Route) -> None:
        route.fulfill(json=old)

    page.route("**/state*", answer_late)
    for _ in range(2):
        page.wait_for_event("requestfinished")
    expect(page.locator("#what-ifs")).to_contain_text("Library: kept open")
    # This tab now hears nothing of what another does, so its next what-if is about a plan that is gone.
    server.act("undo", server.get("state")["revision"])
    press(page, "Keep closed")
    expect(page.locator("#refusal")).to_contain_text("Another tab has changed the scenario")
    expect(page.locator("#what-ifs li")).to_have_count(0)


def every_screen_fits_keeps_text_as_text_and_passes_axe(page: Page, server: Server) -> None:
    def look() -> None:
        at_rest(page)
        nothing_sticks_out_and_text_stays_text(page)
        axe_finds_nothing_serious(page)

    expect(page.locator("#town")).to_be_visible()
    look()
    name = f"{HOSTILE}'$(touch x)"
    sites = server.folder.parent / "<b>'sites.csv"
    text = (ROOT / "instances" / "town-sites.csv").read_text().replace("Market", name).replace("staff", HOSTILE)
    sites.write_text(text)
    press(page, "Open the town")
    go_to(page, "Question")
    drop(page, candidates=sites, baseline=sites)
    fill_in(page, title=name, site_noun="<b>hall", currency="<b>", facilities=HOSTILE)
    press(page, "Read the files")
    expect(field(page, "facilities")).to_contain_text(HOSTILE)
    look()
    fill_in(page, facilities="1..12")
    press(page, "Solve")
    expect(page.locator("#title")).to_have_text(name)
    page.locator("#site").select_option(label=name)
    press(page, "Keep open")
    press(page, "Add new <b>hall")
    page.keyboard.press("Enter")
    page.get_by_label("Name", exact=True).fill(f"New {name}")
    page.keyboard.press("Enter")
    look()
    the_commands_agree(page, server)
    assert not (server.folder / "x").exists(), "a user's text was run by the shell"
    go_to(page, "Scenarios")
    page.get_by_label("Save this scenario as").fill(name)
    press(page, "Save")
    expect(page.get_by_role("columnheader", name=name)).to_be_visible()
    look()


def the_keyboard_alone_reaches_a_saved_what_if(page: Page, server: Server) -> None:
    def tab_to(selector: str, *keys: str) -> None:
        for _ in range(150):
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                break
            page.keyboard.press("Tab")
        for key in keys:
            page.keyboard.press(key)
        at_rest(page)
        assert page.evaluate("document.activeElement !== document.body"), f"the focus was lost at {selector}"

    expect(page.locator("#town")).to_be_visible()
    tab_to("#town", "Enter")
    expect(verdict(page)).to_have_text(BEST)
    tab_to("#site", *"Lib")
    tab_to("#keep-open", "Enter")
    tab_to("#more", "Space")
    tab_to("#add", "Enter", "+", "ArrowLeft", "Enter")
    expect(page.locator("#what-ifs")).to_contain_text("New clinic 1: added")
    tab_to("#what-ifs button", "Enter")
    tab_to("#solve", "Enter")
    tab_to("#solve", "Control+z")
    expect(verdict(page)).not_to_contain_text(BEST)
    tab_to("#solve", "Control+Shift+z")
    expect(verdict(page)).to_have_text(BEST_WITH_WHAT_IFS)
    tab_to("[href='#scenarios']")
    page.keyboard.press("Enter")
    expect(page.locator("#main")).to_be_focused()
    tab_to("#scenario-name", *"Keys", "Enter")
    (saved,) = server.get("state")["shelf"]["saved"]
    assert (saved["name"], list(saved["recipe"]["holds"]), saved["recipe"]["added"]) == ("Keys", ["site-3"], [])
