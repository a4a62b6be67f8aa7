import gzip
import re

import pytest

from app import server
from firmlens.plotly_script import compiled_on_arrival, with_traces_on_demand

WRAPPED = b"(function (root, factory) { factory(); } (this, () => {\nvar Plotly = {};\nreturn Plotly;\n}));\n"


@pytest.fixture
def client():
    return server.test_client()


def test_the_page_names_the_two_large_libraries_and_waits_for_neither(client):
    page = client.get("/").text
    blocking = re.findall(r'<script src="([^"]*)"', page)
    assert not [url for url in blocking if "plotly" in url or "dash_ag_grid" in url]
    grid_url = re.search(r'id="grid-script"[^>]* content="([^"]*)"', page)[1]
    assert b"dash_ag_grid" in client.get(grid_url).data


def test_plotly_is_served_with_its_licence_and_a_browser_may_keep_it(client):
    url = re.search(r'id="plotly-script"[^>]* href="([^"]*)"', client.get("/").text)[1]
    response = client.get(url, headers={"Accept-Encoding": "gzip"})
    assert b"Licensed under the MIT license" in gzip.decompress(response.data)[:200]
    assert response.cache_control.max_age > 30 * 24 * 3600
    assert client.get(url, headers={"Accept-Encoding": "gzip, zstd"}).content_encoding == "zstd"


def test_only_the_brackets_are_added_and_only_to_a_script_of_the_known_shape():
    assert compiled_on_arrival(WRAPPED) == (
        b"(function (root, factory) { factory(); } (this, (function () {\nvar Plotly = {};\nreturn Plotly;\n})));"
    )
    for other in (WRAPPED + b"more();", WRAPPED.replace(b"() =>", b"function ()"), WRAPPED + WRAPPED, b""):
        assert compiled_on_arrival(other) == other


def test_the_one_long_registration_becomes_a_list_of_builders_and_any_other_script_is_left_alone():
    names = [b"m%d$" % number for number in range(30)]
    calls = b",".join(name + b"()" for name in names)
    script = b"core.register([a(),b()]);core.register([" + calls + b"]);go()"
    expected = b"core.register([a(),b()]);core.unbuiltModules=[" + b",".join(names) + b"];go()"
    assert with_traces_on_demand(script) == expected
    for other in (script + script, WRAPPED):
        assert with_traces_on_demand(other) == other
