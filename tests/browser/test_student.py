"""Someone simulates the paper's network, compares two methods, and looks at the conditionals."""

from playwright.sync_api import expect

from tests.browser.steps import arrive, choose, click_on, part, press, scan_it, settle

LAPTOP = {"width": 1366, "height": 768}


def test_from_a_simulation_to_knn_against_the_model_and_on_by_link(new_page, server):
    page = new_page(viewport=LAPTOP)
    page.goto(server)
    press(page, "The paper's copula", role="radio")
    expect(part(page, "preview")).to_contain_text("S13's own values look the same, but")
    settle(page)
    page.get_by_role("spinbutton", name="Sensors").fill("9")
    page.keyboard.press("Tab")
    expect(part(page, "network").locator(".textpoint")).to_have_count(9)

    scan_it(page)
    choose(page, "method-model", "Marginal")
    expect(part(page, "truth")).to_contain_text("Missed")
    settle(page)
    page.get_by_text("Compare two methods").click()
    expect(part(page, "second-truth")).to_contain_text("Caught")
    settle(page)
    part(page, "second-window").get_by_role("combobox").fill("400")
    page.keyboard.press("Enter")
    expect(part(page, "second-heading")).to_contain_text("windows of 400 rows")
    settle(page)
    lanes = [part(page, key).locator(".nsewdrag").bounding_box() for key in ("timeline", "second")]
    assert len({(box["x"], box["width"]) for box in lanes}) == 1, "the time axes differ"

    press(page, "KNN against model", role="radio")
    click_on(page, "second", 0.9, 0.1)
    arrive(page, "Explain")
    conditional, answer = part(page, "conditional"), part(page, "conditional-answer")
    expect(conditional).to_be_in_viewport(ratio=1)
    expect(conditional.locator(".legendtext")).to_have_count(6)
    for control in ("Neighbours k", "Moment"):
        settle(page)
        before = answer.text_content()
        page.get_by_role("slider", name=control).press("Home")
        expect(answer).not_to_have_text(before)

    settle(page)
    colleague = new_page()
    colleague.goto(page.url)
    sentence = answer.get_by_role("paragraph").first.text_content()
    expect(part(colleague, "conditional-answer")).to_contain_text(sentence)
