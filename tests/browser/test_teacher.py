"""A teacher walks a class through the lessons, on a projector."""

from playwright.sync_api import expect

from tests.browser.steps import arrive, part, press, settle

PROJECTOR = {"width": 1280, "height": 720}


def expect_verdicts(page, *outcomes):
    for position, outcome in enumerate(outcomes):
        expect(part(page, f"grade-{position}").get_by_role("heading")).to_contain_text(outcome)
    settle(page)
    stage = part(page, "stage").bounding_box()
    assert stage["y"] + stage["height"] <= PROJECTOR["height"], "the lesson needs scrolling"


def slide(page, label, key):
    settle(page)
    page.get_by_role("slider", name=label).press(key)


def test_the_six_lessons_show_what_they_say(new_page, server):
    page = new_page(viewport=PROJECTOR)
    page.goto(f"{server}/learn")
    finding = part(page, "finding")
    expect_verdicts(page, "Missed", "Caught")
    slide(page, "Forged readings", "Home")
    expect_verdicts(page, "Missed", "Missed")

    press(page, "Next")
    expect(finding).to_contain_text("plays back an old recording")
    expect_verdicts(page, "Missed", "Caught")
    press(page, "Offset", role="radio")
    expect_verdicts(page, "Caught", "Caught")

    press(page, "Next")
    expect(finding).to_contain_text("catches 100%")
    slide(page, "Mutual information", "End")
    expect(finding).to_contain_text("No test can tell")
    expect_verdicts(page, "Missed", "Missed")

    press(page, "Next")
    expect_verdicts(page, "Missed", "Caught")
    slide(page, "attacker reads", "End")
    expect(finding).to_contain_text("reads all 4 neighbours")
    expect_verdicts(page, "Missed", "Missed")

    press(page, "Next")
    press(page, "Sparse region", role="radio")
    expect_verdicts(page, "Off", "Close")
    press(page, "Wrong shape", role="radio")
    expect_verdicts(page, "Close", "Off")

    press(page, "Next")
    expect_verdicts(page, "Always alarms", "Deaf", "Caught")
    press(page, "Try a scan", role="link")
    arrive(page, "Scan")


def test_a_link_hands_out_a_lesson_with_its_settings_and_its_data(new_page, server):
    page = new_page()
    page.goto(f"{server}/learn?lesson=5+KNN+or+model&learn.sensors=7")
    expect(page.get_by_text("The link sets learn.sensors to '7'")).to_be_visible()
    page.get_by_test_id("stToast").get_by_role("button").click()
    overlap = part(page, "grade-0")
    for change in (
        lambda: press(page, "Sparse region", role="radio"),
        lambda: slide(page, "Neighbours", "Home"),
        lambda: press(page, "New data"),
    ):
        settle(page)
        before = overlap.text_content()
        change()
        expect(overlap).not_to_have_text(before)

    settle(page)
    student = new_page()
    student.goto(page.url)
    expect(part(student, "grade-0")).to_have_text(overlap.text_content())
    expect(student.get_by_test_id("stToast")).to_have_count(0)
