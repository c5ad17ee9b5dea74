"""What scripts/browser_check.py checks on a page. Each function raises an AssertionError if the page fails."""

import itertools
import math
import re
from typing import Any

from playwright.sync_api import FloatRect, Locator, Page, expect

from running import ROOT

# The pieces of an element's text that match a pattern, each with the number of lines that it is drawn on.
LINES_OF = """(element, pattern) => [...element.textContent.matchAll(new RegExp(pattern, "g"))].map((piece) => {
    const range = new Range();
    range.setStart(element.firstChild, piece.index);
    range.setEnd(element.firstChild, piece.index + piece[0].length);
    return [piece[0], new Set([...range.getClientRects()].map((box) => box.top)).size];
})"""
# Whether a canvas has anything on it within some pixels of a point of the page, or without a point, anywhere.
HAS_INK = """(canvas, [x, y, reach]) => {
    const box = canvas.getBoundingClientRect();
    const density = canvas.width / box.width;
    const near = [x - box.x - reach, y - box.y - reach, 2 * reach, 2 * reach].map((pixels) => pixels * density);
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    return copy.getImageData(...(reach ? near : [0, 0, canvas.width, canvas.height])).data.some(Boolean);
}"""


def box_of(element: Locator) -> FloatRect:
    box = element.bounding_box()
    assert box is not None, f"{element} is not drawn"
    return box


def middle_of(element: Locator) -> tuple[float, float]:
    box = box_of(element)
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def overlap(one: FloatRect, other: FloatRect) -> bool:
    across = min(one["x"] + one["width"], other["x"] + other["width"]) - max(one["x"], other["x"])
    down = min(one["y"] + one["height"], other["y"] + other["height"]) - max(one["y"], other["y"])
    return min(across, down) > 1


def first_map(page: Page) -> Locator:
    """The frame of the page's first map, once it is in view and drawn."""
    frame = page.locator(".frame").first
    frame.scroll_into_view_if_needed()
    page.locator(".frame[data-viewport]").first.wait_for()
    return frame


def viewport_of(frame: Locator) -> list[float]:
    """The x and y in the middle of a map, and how many times it is magnified."""
    return [float(figure) for figure in (frame.get_attribute("data-viewport") or "").split()]


def search_for(page: Page, text: str) -> None:
    page.get_by_role("combobox").first.fill(text)
    page.keyboard.press("Enter")


def every_map_draws(page: Page) -> None:
    expect(first_map(page).locator(".marker:not(.alert)")).to_have_count(page.locator(".facilities tbody").count())
    for frame in page.locator(".frame").all():
        frame.scroll_into_view_if_needed()
        frame.locator("svg[viewBox]").wait_for()
        assert frame.locator("canvas").evaluate(HAS_INK, [0, 0, 0]), "the streets leave no mark"


def nothing_sticks_out_and_text_stays_text(page: Page) -> None:
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), "the page scrolls sideways"
    is_cut_off = "table => !table.closest('.scroll') && table.getBoundingClientRect().right > innerWidth"
    assert not any(table.evaluate(is_cut_off) for table in page.locator("table").all()), "a table is cut off"
    assert page.locator("b").count() == 0, "a user's text was read as markup"


def every_site_has_a_card_that_leaves_it_in_view(page: Page) -> None:
    frame, card, rows = first_map(page), page.locator("#plan .card"), page.locator(".facilities tbody")
    for row in [*rows.all()[:6], rows.last]:
        marker = frame.locator(f".marker[data-site='{row.get_attribute('data-site')}'] .disc")
        page.mouse.click(*middle_of(marker))
        expect(row).to_contain_class("selected")
        expect(card.locator("strong")).to_have_text(row.locator(".name").inner_text())
        expect(card.locator("dd")).to_contain_text(row.locator("td").all_inner_texts())
        assert not overlap(box_of(card), box_of(marker)), "a card covers its site"
    assert page.locator("b").count() == 0, "a name was read as markup"
    page.keyboard.press("Escape")
    expect(card).to_be_empty()


def the_mouse_zooms_and_pans(page: Page) -> None:
    frame = first_map(page)
    whole, (x, y) = viewport_of(frame), middle_of(frame)
    page.mouse.move(x, y)
    page.mouse.wheel(0, -500)
    page.wait_for_function("!document.querySelector('.frame').dataset.viewport.endsWith(' 1')")
    zoomed = viewport_of(frame)
    page.mouse.down()
    page.mouse.move(x - 60, y, steps=3)
    page.mouse.up()
    assert viewport_of(frame)[0] > zoomed[0], "a drag does not pan"
    expect(page.locator(".selected")).to_have_count(0)
    page.get_by_role("button", name="Fit").first.click()
    assert viewport_of(frame) == whole


def names_read_well_and_do_not_collide(page: Page) -> None:
    frame = first_map(page)
    boxes = [box_of(part) for part in frame.locator(".label, .marker .disc").all()]
    labels = frame.locator(".label").all_text_contents()
    assert labels and len(set(labels)) == len(labels), f"the map's names are not all different: {labels}"
    # The pale rims around letters and discs may touch.
    inner = [FloatRect(x=it["x"] + 2, y=it["y"] + 2, width=it["width"] - 4, height=it["height"] - 4) for it in boxes]
    assert not any(overlap(*pair) for pair in itertools.combinations(inner, 2)), "names or discs collide"
    table = box_of(page.locator(".facilities .scroll"))
    for name in page.locator(".facilities .name").all():
        for word, lines in name.evaluate(LINES_OF, r"[^\s<>-]+"):
            # A word of more than 36 letters may be wider than a phone.
            assert lines == 1 or len(word) > 36, f"{word} is broken across lines"
        [(text, lines)] = name.evaluate(LINES_OF, ".+")
        assert lines <= 3, f"{text} takes {lines} lines"
        assert box_of(name)["x"] + box_of(name)["width"] <= table["x"] + table["width"], f"{text} is cut off"


def a_name_from_right_to_left_is_cut_at_its_own_end(page: Page) -> None:
    label = first_map(page).locator(".label text", has_text="مركز")
    ends = "text => ['م', '…'].map((letter) => text.getStartPositionOfChar(text.textContent.indexOf(letter)).x)"
    beginning, ellipsis = label.evaluate(ends)
    assert ellipsis < beginning, "the ellipsis is beside the first letter"
    expect(page.locator(".frame .label", has_text="South")).to_have_count(1)


def the_changes_agree_with_the_map(page: Page) -> None:
    counts = dict(label.partition(" ")[::2] for label in page.locator(".changes dt").all_inner_texts())
    for verb, kind, tag in [("Opens", "new", "new"), ("Closes", "closing", "closes")]:
        sites = int(counts[verb].strip("()"))
        expect(first_map(page).locator(f".marker.{kind}")).to_have_count(sites)
        expect(page.locator(".tag", has_text=tag)).to_have_count(sites)


def the_search_finds_a_street_a_site_and_an_area(page: Page) -> None:
    frame, card = first_map(page), page.locator(".card").first
    expect(frame.locator(".street")).to_have_count(0)
    for typed, name in [("joao sao", "São João </script><b>"), ("market", "Market"), ("west w", "West ward")]:
        search_for(page, typed)
        expect(card).to_contain_text(name)
    search_for(page, "lane 20")
    # On a phone, the streets are too dense to name until the fourth step.
    for _ in range(4):
        page.get_by_role("button", name="Zoom in").first.click()
    expect(frame.locator(".street").first).to_have_text(re.compile(r"Lane \d+|\w+ Road|São João.*"))
    assert overlap(box_of(frame.locator(".scale")), box_of(frame)), "the scale bar has left the view"
    page.get_by_role("combobox").first.fill("lane 2")
    page.keyboard.press("ArrowDown")
    expect(page.get_by_role("option").first).to_have_text("Lane 2")
    expect(page.get_by_role("option").nth(1)).to_have_attribute("aria-selected", "true")
    search_for(page, "atlantis")
    expect(page.get_by_text("Nothing on the map")).to_be_visible()
    assert page.locator("b").count() == 0, "a name was read as markup"


def the_keyboard_moves_the_map_and_chooses_a_site(page: Page) -> None:
    frame = first_map(page)
    page.get_by_role("button", name="Fit").first.focus()
    page.keyboard.press("Tab")
    expect(frame).to_be_focused()
    x, y, _ = viewport_of(frame)
    for key in ["+"] * 6 + ["ArrowLeft"] * 40 + ["ArrowDown"] * 40:
        page.keyboard.press(key)
    moved = viewport_of(frame)
    assert moved[0] < x and moved[1] > y and math.isclose(moved[2], 1.6**6), moved
    marker, button = frame.locator(".marker[data-site='1']"), page.locator(".facilities button").first
    expect(marker).to_have_count(0)
    button.focus()
    page.keyboard.press("Enter")
    expect(marker).to_be_in_viewport()
    expect(button).to_have_attribute("aria-pressed", "true")


def fingers_pinch_and_a_tap_near_a_street_finds_it(page: Page) -> None:
    frame, session = first_map(page), page.context.new_cdp_session(page)
    x, y = middle_of(frame)
    for kind, apart in [("touchStart", 20), ("touchMove", 50), ("touchMove", 80), ("touchEnd", 0)]:
        fingers = [{"x": x + side * apart, "y": y, "id": side + 1} for side in (-1, 1) if apart]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert math.isclose(viewport_of(frame)[2], 4, rel_tol=0.05), viewport_of(frame)
    expect(page.locator(".card").first).to_be_empty()
    search_for(page, "Lane 31")
    page.get_by_role("button", name="Zoom in").first.click()
    page.keyboard.press("Escape")
    (x, y), canvas = middle_of(frame), frame.locator("canvas")
    expect(canvas).to_have_css("transform", "none")
    points = [(x + step, y + 7) for step in range(-120, 120, 6)]
    beside = [at for at in points if canvas.evaluate(HAS_INK, [*at, 12]) and not canvas.evaluate(HAS_INK, [*at, 7])]
    assert beside, "no point is near a street and off it"
    page.touchscreen.tap(*beside[0])
    expect(page.locator(".card").first).to_contain_text("go to")


def paper_has_the_whole_map_without_the_selection(page: Page) -> None:
    def printed() -> list[Any]:
        page.emulate_media(media="print")
        page.locator("html.on-paper").wait_for()
        parts = "frame => [frame.querySelector('canvas').toDataURL(), frame.querySelector('svg').innerHTML]"
        look = "element => getComputedStyle(element).backgroundColor"
        maps = [frame.evaluate(parts) for frame in page.locator(".frame").all()]
        expect(page.locator(".card:visible, .toolbar:visible")).to_have_count(0)
        assert page.locator("body").evaluate(look) == "rgb(255, 255, 255)", "paper is not white"
        rows = [row.evaluate(look) for row in page.locator(".facilities tbody").all()]
        groups = page.locator("thead").evaluate_all("heads => heads.map((head) => getComputedStyle(head).display)")
        assert set(groups) == {"table-header-group"}, "the headings of a table would not repeat"
        page.emulate_media(media="screen")
        page.locator("html:not(.on-paper)").wait_for()
        return [maps, rows]

    frame, plain = first_map(page), printed()
    page.emulate_media(color_scheme="dark")
    search_for(page, "market")
    expect(page.locator(".facilities .selected")).to_have_count(1)
    zoomed = viewport_of(frame)
    assert printed() == plain, "the selection, the zoom or dark mode shows on paper"
    assert page.pdf().startswith(b"%PDF")
    page.wait_for_function(
        "zoom => document.querySelector('.frame').dataset.viewport.endsWith(zoom)",
        arg=f" {zoomed[2]}".removesuffix(".0"),
    )


def the_preview_lists_what_was_left_out_and_shows_it(page: Page) -> None:
    frame, rows = first_map(page), page.locator("#left-out li")
    expect(rows).to_have_count(21)
    expect(rows.last).to_contain_text("</script><b> (")
    before = frame.locator("canvas").evaluate("canvas => canvas.toDataURL()")
    page.get_by_label("Streets", exact=False).filter(visible=True).first.uncheck()
    assert frame.locator("canvas").evaluate("canvas => canvas.toDataURL()") != before, "a layer cannot be hidden"
    rows.nth(19).get_by_role("button").click()
    expect(page.locator(".card")).to_contain_text("Farm 19")
    assert frame.locator("canvas").evaluate(HAS_INK, [*middle_of(frame), 4]), "the row is not in view"


def axe_finds_nothing_serious(page: Page) -> None:
    page.evaluate((ROOT / "node_modules" / "axe-core" / "axe.min.js").read_text(encoding="utf-8"))
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        found = page.evaluate("axe.run({resultTypes: ['violations'], iframes: false})")["violations"]
        serious = [(it["id"], it["nodes"][0]["html"][:150]) for it in found if it["impact"] in ("serious", "critical")]
        assert not serious, f"{scheme}: {serious}"
