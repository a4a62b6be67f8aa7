import socket

import psutil
import pytest

from firmlens.cli import main
from pricing import Case
from tests.servers import BIN, fetch, free_port, serving


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [["python", "app.py", "--port", "{}"], ["gunicorn", "app:server", "--no-control-socket", "--bind", "127.0.0.1:{}"]],
)
def test_it_serves_on_loopback(command):
    port = free_port()
    with serving([BIN / command[0], *(word.format(port) for word in command[1:])], port) as url:
        assert "General Motors" in fetch(f"{url}/_dash-layout")
        sockets = [link for child in psutil.Process().children() for link in child.net_connections()]
        assert {link.laddr.ip for link in sockets if link.laddr.port == port} == {"127.0.0.1"}


def test_a_port_in_use_is_explained(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--port", str(taken.getsockname()[1])], application=object()) == 1
    assert "Choose another with --port" in capsys.readouterr().err


def test_read_prints_the_table_and_its_notes(tmp_path, capsys):
    file = tmp_path / "quotes.csv"
    file.write_text("tenor,spread,zero rate (%)\n6M,80,3\n")
    assert main(["read", str(file)]) == 0
    printed = capsys.readouterr()
    header, row = printed.out.splitlines()
    assert header.startswith("name,date,tenor,spread,recovery,")
    assert row.rstrip(",") == ",,0.5,0.008"
    assert "read as basis points" in printed.err
    assert main(["read", str(file), "--kind", "rates"]) == 0
    assert capsys.readouterr().out == "date,tenor,rate,basis\n,0.5,0.03,zero\n"
    assert main(["read", str(tmp_path / "missing.csv")]) == 1
    assert "No such file" in capsys.readouterr().err


def test_case_saves_what_the_library_builds_and_never_overwrites_an_input(tmp_path, capsys):
    file = tmp_path / "quotes.json"
    text = "Date,Name,Tenor,Spread (bp)\n2024-04-08,Acme Co,5Y,150\n2024-04-08,Bolt Inc,5Y,700\n"
    file.write_text(text)
    output = tmp_path / "case.json"
    assert main(["case", str(file), "--issuer", "cogs", "-o", str(output)]) == 1
    assert "They hold Acme Co and Bolt Inc" in capsys.readouterr().err
    assert not output.exists()

    assert main(["case", str(file), "--issuer", "bolt", "--date", "2024-04-08", "-o", str(output)]) == 0
    printed = capsys.readouterr()
    assert (printed.out, "no rates" in printed.err) == ("", True)
    assert Case.load(output) == Case.from_files(file, issuer="Bolt Inc")

    assert main(["case", str(file), "-o", str(file)]) == 1
    assert file.read_text() == text
