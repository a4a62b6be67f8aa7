"""A slider, its box and the case hold the same number, however quick the hand or slow the machine."""

import pytest
from playwright.sync_api import expect

VOL = "Asset volatility"


@pytest.fixture
def slider(user):
    user.visit("/explore?model=barone")
    user.type(VOL, 30)
    return user.page.get_by_role("slider", name=VOL)


def assert_all_hold(user, slider, percent):
    user.settle()
    assert float(slider.get_attribute("aria-valuenow")) == float(user.box(VOL).input_value()) == percent
    case = user.saved_case()
    assert case.parameters["barone"]["asset_vol"] == pytest.approx(percent / 100)


def test_no_step_of_a_slider_is_lost(user, slider):
    slider.press("ArrowRight")
    expect(user.box(VOL)).to_have_value("30.1")
    slider.press("ArrowLeft")
    assert_all_hold(user, slider, 30)

    processor = user.page.context.new_cdp_session(user.page)
    processor.send("Emulation.setCPUThrottlingRate", {"rate": 4})
    for gap in (10, 30, 80):
        user.page.keyboard.press("ArrowRight")
        user.page.wait_for_timeout(gap)
        user.page.keyboard.press("ArrowLeft")
        user.settle()
        assert user.box(VOL).input_value() == "30"
    for _ in range(6):
        slider.press("ArrowRight")
    user.settle()
    processor.send("Emulation.setCPUThrottlingRate", {"rate": 1})
    assert_all_hold(user, slider, 30.6)

    user.box(VOL).fill("45")
    slider.focus()  # leaving the box does not wait for the pause in typing
    expect(slider).to_have_attribute("aria-valuenow", "45")
    slider.press("ArrowRight")
    assert_all_hold(user, slider, 45.1)
