"""The server behind `pso-teach present`: whom it answers, and how it starts and stops. No browser is needed."""

import http.client
import signal
import socket
import sys
from urllib.parse import urlsplit

import psutil
import pytest

from pso_teach.cli import main
from tests.browser.driving import presenting, read_until, write_talk


def status_of(process, path):
    connection = http.client.HTTPConnection(urlsplit(process.address).netloc)
    connection.request("GET", path)
    with connection.getresponse() as response:
        return response.status


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot be sent Ctrl-C there")
def test_it_needs_the_token_listens_on_loopback_and_stops_in_mid_cell(tmp_path):
    cells = ("slide", "# A secret"), ("", ">>> 1 / 0"), ("", ">>> while True: pass")
    with presenting(write_talk(tmp_path / "a.ipynb", *cells), tmp_path) as process:
        token = process.address.partition("token=")[2]
        read_until(process, "ZeroDivisionError")
        for path in "/", "/?token=", f"/?token={token[:-1]}", "/?token=%C3%A9", "/window", "/python?token=0":
            assert status_of(process, path) == 403, path
        assert [status_of(process, f"{path}?token={token}") for path in ("/", "/a.ipynb")] == [200, 404]
        family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
        assert {line.laddr.ip for member in family for line in member.net_connections()} == {"127.0.0.1"}
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0 and process.stdout.read() == ""
        assert len(family) > 1 and psutil.wait_procs(family[1:], 60)[1] == []


@pytest.mark.parametrize(
    "arguments, words",
    [(["16"], "0 to 15"), ([""], "0 to 15"), (["gone.ipynb"], "'gone.ipynb'"), (["0", "--port", "70000"], "70000")],
)
def test_present_refuses_in_a_sentence(arguments, words, capsys):
    assert main(["present", *arguments, "--no-browser"]) == 1 and words in capsys.readouterr().err


def test_present_says_when_its_port_is_taken(tmp_path, capsys):
    path = write_talk(tmp_path / "a.ipynb", ("slide", "# Hello"))
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["present", str(path), "--no-browser", "--port", str(taken.getsockname()[1])]) == 1
    assert "cannot be used" in capsys.readouterr().err
