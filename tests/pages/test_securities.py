"""The bond market and the convertible, as a user meets them."""

from playwright.sync_api import expect

from tests.pricing.bond_lists import bond_case


def test_a_bond_list_leads_and_a_convertible_is_kept_and_removed(user):
    user.visit("/")
    user.upload("case-open", "bonds.json", bond_case().replace(share_price=20, equity_vol=0.35).to_json())
    user.sees("bond prices put the chance")
    user.go("Securities")
    user.sees("ACME 3% Jan 2025")
    expect(user.figure("5-year spread")).to_have_text("170 bp")

    user.choose("Security", "Convertible")
    user.sees("an invented example")
    assert user.saved_case().convertible is None
    user.type("Conversion price", "25")
    expect(user.figure("Parity")).to_have_text("80.00")
    user.type("Call dates", "2031-01-01")
    expect(user.message("Call dates")).to_contain_text("after the maturity")
    user.reload()
    assert user.box("Call dates").input_value() == "2031-01-01"
    assert user.saved_case().convertible.conversion_price == 25

    user.press("Remove from the case")
    assert user.saved_case().convertible is None
