"""What a released manual shows keeps working. A line here may be added, and never changed or removed."""

import shlex

import dash
import pytest

from app import server
from firmlens import cli
from pricing import read_quotes
from pricing.models import MODELS
from tests import interface
from tests.servers import ROOT

PINNED = (ROOT / "tests" / "public_interface.txt").read_text(encoding="utf-8").splitlines()
MODEL_KEYS = """
    barone merton hurd-yi hurd-yi-term jdcev hilberink-rogers reneby black-cox carr bachelier borland leland leland-toft
    bates creditgrades at1p
"""
ROUTES = """
    / /data /explore /calibrate /implied-default /history /securities /compare /stress /watchlist /report /methods
    /library
"""
OVERRIDES = "--column spread=Mid --unit spread=bp --day-first --no-day-first --encoding cp1251"
COMMANDS = [
    "serve --host 127.0.0.1 --port 8050 --workers 2 --behind-proxy",
    "worker",
    f"read quotes.csv --kind cds {OVERRIDES}",
    "case a.csv b.csv --issuer Ford --date 2024-04-08 -o case.json",
    "read quotes.csv --given tenor=5Y --header-row 2 --sheet Curve -o clean.csv",
    "case a.csv --given tenor=5Y -o case.json",
    "report case.json -o review.pdf --leave-out data",
    "report gm-2011-04-18 --output review.xlsx",
    f"screen firms.csv -o out.csv --model barone --default-point kmv --prices a.csv b.csv {OVERRIDES}",
    "screen firms.csv -o out.xlsx --horizon 1 --rate 4% --risk-premium 3% --shock share=-30%",
    "backtest panel.csv -o out.xlsx --horizon 1 --since 2000-01-01 --followed-to 2016-12-31 --refit --equity-vol 50%",
    "library add case.json --note April --separate",
    "library list ford 2024",
    "library export 1a2b --revision 2 -o case.json",
    "library backup -o library.sqlite",
    "library restore library.sqlite",
]
TABLES = {
    "cds": (b"Tenor,Spread (bp)\n5Y,150\n", "name date tenor spread recovery"),
    "options": (
        b"Maturity,Strike,Implied vol\n1,20,0.3\n",
        "name date expiry maturity type strike bid ask price implied_vol spot",
    ),
    "history": (b"Date,Close\n2024-04-08,13.5\n", "name date close market_cap"),
    "rates": (b"Tenor,Rate (%)\n5Y,4\n", "date tenor rate"),
    "bonds": (b"Maturity,Coupon (%)\n2030-01-15,4\n", "name id date maturity_date coupon frequency price"),
    "balance_sheets": (b"Date,Total debt\n2023-12-31,5100000000\n", "name date debt"),
    "firms": (b"Name,Equity,Equity vol,Debt\nAcme,100,0.3,50\n", "name equity equity_vol debt"),
}


def test_every_pinned_name_takes_the_arguments_that_it_did():
    broken = {pinned: faults for pinned in PINNED if (faults := interface.breaks(pinned))}
    assert broken == {}


@pytest.mark.parametrize(
    "pinned",
    [
        "pricing.estimate(model, case=None)",
        "pricing.estimate(case, model='merton')",
        "pricing.estimate(case; window=250)",
        "pricing.estimate()",
    ],
)
def test_the_pin_notices_a_break(pinned):
    assert interface.breaks(pinned)


def test_the_models_keep_their_keys():
    assert set(MODEL_KEYS.split()) <= MODELS.keys()


def test_the_routes_answer():
    assert set(ROUTES.split()) <= {page["path"] for page in dash.page_registry.values()}
    assert server.test_client().get("/healthz").status_code == 200


@pytest.mark.parametrize("command", COMMANDS)
def test_the_commands_take_their_flags(command):
    words = shlex.split(command)
    assert cli._parser().parse_args(words).command == words[0]


@pytest.mark.parametrize("kind", TABLES)
def test_the_clean_tables_keep_their_columns(kind):
    content, columns = TABLES[kind]
    assert set(columns.split()) <= set(read_quotes(content).tables[kind].columns)
