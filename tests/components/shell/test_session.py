import io
import zipfile

import pytest

from components.shell import session
from pricing import Case, InputError

SMALL = Case.example("gm-2011-04-18")


def with_options(count):
    quote = {
        "maturity": 1 / 3,
        "type": "put",
        "strike": 100 / 3,
        "bid": 1 / 3,
        "ask": 2 / 3,
        "price": 1 / 3,
        "implied_vol": 1 / 3,
    }
    history = [
        {"date": f"{1960 + day // 300}-{1 + day // 25 % 12:02}-{1 + day % 25:02}", "close": 1 / 3}
        for day in range(count)
    ]
    return SMALL.replace(options=[quote] * count, history=history).to_dict()


def test_a_case_too_large_for_the_tab_is_refused_and_one_that_makes_room_loses_nothing(monkeypatch):
    with pytest.raises(InputError, match="a browser tab can keep"):
        session.make_room(with_options(10_000), {})
    files = []
    monkeypatch.setattr(session, "download", lambda content, name: files.append(content))
    monkeypatch.setattr(session, "announce", lambda *_: None)
    large = with_options(7000)
    shelf = {"old": {"case": large, "parameters": {}}, "new": {"case": SMALL.to_dict(), "parameters": {}}}
    assert list(session.make_room(large, shelf)) == ["new"]
    with zipfile.ZipFile(io.BytesIO(files[0])) as archive:
        assert Case.from_json(archive.read(archive.namelist()[0])).to_dict() == large
