"""What a visitor does, in as many words."""

from playwright.sync_api import expect

# Idle for several polls in a row since the last gesture, as one view often sets off the next.
# The polls go on between calls, so a page that has long been idle is not waited for again.
_IS_SETTLED = """() => {
    const isIdle = () => document.querySelector('[data-test-script-state="notRunning"]')
        && !document.querySelector('[data-testid="stSkeleton"], [data-stale="true"]');
    if (window.idlePolls === undefined) {
        window.idlePolls = 0;
        setInterval(() => { idlePolls = isIdle() ? idlePolls + 1 : 0; }, 80);
        for (const gesture of ["pointerup", "click", "keydown", "input", "change", "popstate"])
            addEventListener(gesture, () => { idlePolls = 0; }, true);
    }
    return idlePolls > 3 && Boolean(isIdle());
}"""


def settle(page):
    page.wait_for_function(_IS_SETTLED, polling=40)


def part(page, key):
    """The element or container that was given this key."""
    return page.locator(f".st-key-{key}")


def arrive(page, title):
    expect(page.get_by_role("heading", level=1)).to_have_text(title)
    settle(page)


def go_to(page, title):
    page.get_by_test_id("stTopNavLink").filter(has_text=title).click()
    arrive(page, title)


def press(page, name, role="button"):
    settle(page)
    page.get_by_role(role, name=name).first.click()


def choose(page, key, option):
    settle(page)
    part(page, key).get_by_role("combobox").click()
    page.get_by_role("option", name=option, exact=True).click()


def give(page, key, name, content):
    """Hand a file to the upload field with this key."""
    settle(page)
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    part(page, key).locator("input[type=file]").set_input_files(file)


def upload(page, name, table, role="data"):
    give(page, f"{role}-file", name, table.to_csv().encode())
    expect(part(page, "summary")).to_contain_text(name)


def upload_many(page, tables):
    settle(page)
    files = [
        {"name": name, "mimeType": "text/csv", "buffer": table.to_csv().encode()}
        for name, table in tables.items()
    ]
    part(page, "data-file").locator("input[type=file]").set_input_files(files)


def open_uploads(page, server):
    page.goto(f"{server}/?source=upload")
    expect(part(page, "data-file")).to_be_visible()


def scan_it(page):
    press(page, "Scan it")
    expect(part(page, "verdict")).to_be_visible()


def download(page, label):
    """The bytes behind one of the Scan page's downloads."""
    press(page, "Download")
    with page.expect_download() as started:
        page.get_by_role("button", name=label).first.click()
    page.keyboard.press("Escape")
    return started.value.path().read_bytes()


def write_note(page, text):
    settle(page)
    page.get_by_role("textbox", name="Note").fill(text)
    page.keyboard.press("Control+Enter")
    expect(part(page, "events")).to_contain_text("edit_note")


def expect_note(page, text):
    expect(page.get_by_role("textbox", name="Note")).to_have_value(text)


def point_at(page, key, across, down, steps=1):
    """Move the mouse into a chart, to shares of its width and height."""
    settle(page)
    area = part(page, key).locator(".nsewdrag").first
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"], steps=steps)


def click_on(page, key, across, down):
    point_at(page, key, across, down)
    page.wait_for_timeout(200)  # Plotly clicks what it last saw under the mouse
    expect(part(page, key).locator(".hovertext")).to_be_visible()
    page.mouse.down()
    page.mouse.up()


def drag(page, key, start, stop):
    point_at(page, key, start, 0.5)
    page.mouse.down()
    point_at(page, key, stop, 0.5, steps=4)
    page.mouse.up()
