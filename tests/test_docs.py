import re

import pytest

from tests.servers import ROOT

PAGES = [
    page for page in (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))) if "```python" in page.read_text()
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_python_examples_run_and_give_what_they_say(page, tmp_path, monkeypatch):
    """A line that ends in a comment of one number must come to that number, to the digits shown."""
    monkeypatch.chdir(tmp_path)
    code, names, checked = "\n".join(re.findall(r"```python\n(.*?)```", page.read_text(), re.S)), {}, []

    def check(value, printed):
        checked.append(value)
        assert value == pytest.approx(float(printed), abs=0.5001 * 10 ** -len(printed.partition(".")[2]))

    exec(re.sub(r"^(\S.*?)  +# (-?[\d.]+)$", r"check(\1, '\2')", code, flags=re.M), names | {"check": check})
    assert checked


def test_every_link_leads_to_a_file_and_the_readme_lists_every_page():
    pages = sorted((ROOT / "docs").rglob("*.md"))
    for page in (ROOT / "README.md", *pages):
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in pages if str(page.relative_to(ROOT)) not in readme] == []
