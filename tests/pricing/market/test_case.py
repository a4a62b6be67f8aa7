import json

import pytest

from pricing import Case, Fit, InputError
from pricing.market.case import EXAMPLES, FORMAT
from tests.servers import ROOT

SAVED = ROOT / "tests" / "cases"


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_survive_save_and_load(name, tmp_path):
    case = Case.example(name).replace(issuer='Société "Générale" <b>\n')
    assert name.endswith(str(case.date))
    case.save(tmp_path / "case.json")
    assert Case.load(tmp_path / "case.json") == case
    assert json.loads((tmp_path / "case.json").read_bytes())["format"] == FORMAT


def holds(whole, part):
    if isinstance(part, dict):
        return all(holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_file_of_every_format_opens_whole_with_its_fits_current(version):
    path = SAVED / f"format-{version}.json"
    written, case = json.loads(path.read_bytes()), Case.load(path)
    assert written.pop("format") == version
    assert holds(case.to_dict(), written)
    assert case.fits
    for key, saved in case.fits.items():
        fit = Fit.restored(key, saved, case)
        assert fit.model.equity() == pytest.approx(case.share_price)
        assert saved.probability_range[0] - 1e-4 <= fit.probability <= saved.probability_range[1] + 1e-4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (b"\xff\x00\xfe", "not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
        ("[1]", "no format version"),
        ('{"issuer": "A"}', "no format version"),
        ('{"format": 99}', "format 99"),
        ('{"format": 1, "share_price": -3}', "share_price is -3"),
        ('{"format": 1, "share_price": NaN}', "share_price is nan"),
        ('{"format": 1, "date": "soon"}', "a date such as"),
        ('{"format": 1, "colour": "red"}', "colour: This version of Firmlens has no such field"),
        (
            '{"format": 1, "cds": [{"tenor": 1, "spread": 0.01}, {"tenor": 2, "spread": 250}]}',
            "In cds, row 2: spread is 250",
        ),
        ('{"format": 1, "cds": [{"tenor": 1, "spread": 0.01}, {"tenor": 1, "spread": 0.02}]}', "appears twice"),
        ('{"format": 1, "cds": [{"tenor": 1, "bid": 0.02, "ask": 0.01}]}', "above the ask"),
        ('{"format": 1, "options": [{"strike": 5, "maturity": 1, "price": 1}]}', "a call or a put"),
        ('{"format": 1, "rates": [{"tenor": 1, "rate": -0.618873}]}', "-62%"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_file_names_its_fault(text, message):
    with pytest.raises(InputError, match=message):
        Case.from_json(text)


def test_an_unknown_example_lists_the_real_ones():
    with pytest.raises(ValueError, match="gm-2011-04-18"):
        Case.example("../gm")


def test_a_changed_example_no_longer_claims_its_source():
    case = Case.example("lehman-2008-06-12")
    assert "Barone (2011)" in case.replace(issuer="LEH", chain={"exercise": "european"}).provenance()
    assert case.replace(cds=case.cds[1:]).provenance().startswith("Changed from")


def test_a_format_1_case_keeps_its_fingerprint_and_its_dates_when_saved_again():
    case = Case.from_json(Case.load(SAVED / "format-1.json").to_json())
    assert case.fingerprint() == case.comparison.inputs == "f9456798ff9522f4"
    assert case.assumptions() == ["The rates are of 2024-03-01, but the case is dated 2024-03-15."]
    assert case.observed_on("share_price") == case.date


def test_a_format_2_case_keeps_every_result_current():
    case = Case.load(SAVED / "format-2.json")
    assert {case.comparison.inputs, *(fit.inputs for fit in case.chain_fits.values())} == {case.fingerprint()}
    assert case.observed_on("debt") is None
