import io
import zipfile

import dash
import pytest

import app  # noqa: F401  (it registers the pages)
from components.shell import examples
from components.shell.links import linked_case
from components.shell.tour_stops import STOPS, figures
from pricing import Case, InputError, assess
from pricing.market.case import COMPLETE, EXAMPLES
from pricing.market.market_data import MAX_ROWS


def test_the_sample_files_give_the_complete_example_and_every_market_speaks(tmp_path):
    zipfile.ZipFile(io.BytesIO(examples.sample_files())).extractall(tmp_path)
    read = Case.from_files(*tmp_path.iterdir())
    complete = examples.fitted_example(COMPLETE)
    for name in ("issuer", "date", "share_price", "debt", "cds_history", *MAX_ROWS):
        assert getattr(read, name) == getattr(complete, name), name
    assert all(market.at(5.0) for market in assess(complete).markets)
    assert complete.convertible and complete.review.earlier and "Simulated" in complete.provenance()


def test_every_stop_of_the_tour_has_its_page_and_its_figures():
    routes = {page["path"] for page in dash.page_registry.values()}
    for stop in STOPS:
        assert stop.address.partition("?")[0] in routes
        assert "{" not in stop.story.format(**figures(stop.example))


def test_a_link_gives_numbers_term_structures_and_rules_and_a_bad_one_is_refused():
    link = {"example": "gm-2011-04-18", "model": "hurd-yi-term", "tenors": "1,5", "hazards": "0.01,0.02", "utm": "x"}
    assert linked_case(link).parameters["hurd-yi-term"]["hazards"] == (0.01, 0.02)
    link = {"example": "gm-2011-04-18", "model": "reneby", "barrier": "nominal"}
    assert linked_case(link).parameters["reneby"]["barrier"] == "nominal"
    for change, message in (({"asset_vol": "high"}, "asset_vol"), ({"example": "../x"}, "no example")):
        with pytest.raises(InputError, match=message):
            linked_case(link | change)


@pytest.mark.slow
def test_the_job_results_that_the_examples_open_with_are_current():
    """If this fails, run `python -m components.shell.examples`."""
    with_options = {Case.example(name).fingerprint() for name in EXAMPLES if Case.example(name).options}
    assert {result["inputs"] for result in examples.job_results("tails")} == with_options
    for job, fresh in examples.results_of_jobs(examples.fitted_example(EXAMPLES[0])).items():
        kept = examples.job_results(job)[0]
        assert (kept["inputs"], kept["request"]) == (fresh["inputs"], fresh["request"])
        if job == "tails":
            assert kept["value"] == pytest.approx(fresh["value"], abs=0.005)
        else:
            assert kept["value"]["cds"] == pytest.approx(fresh["value"]["cds"], rel=0.05, abs=1e-4)
