"""Each refusal of the server. Every request goes to the server that the test itself started."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from eso.case import limits
from eso.cli import execute
from eso.editor.routes import QUESTION_BYTES


def finished(editor, task, data):
    name = editor.ask("begin", name=task, data=data)["id"]
    while (news := editor.ask("job", name=name))["state"] == "running":
        time.sleep(0.05)
    return name, news


def test_the_command_prints_its_address_listens_on_loopback_alone_and_ends_cleanly(beam):
    command = [sys.executable, "-m", "eso", "edit", str(beam), "--port", "0", "--no-browser"]
    root = Path(__file__).parents[2]
    with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        try:
            url = run.stdout.readline().decode().strip()
            process = psutil.Process(run.pid)
            (address,) = [each.laddr for each in process.net_connections()]
            assert address.ip == "127.0.0.1" and url.startswith(f"http://127.0.0.1:{address.port}/")
            while not process.children():
                time.sleep(0.02)
            children = process.children()
            run.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)
            assert b"Traceback" not in run.communicate(timeout=60)[1]
        finally:
            run.kill()
    alive = psutil.wait_procs(children, timeout=1)[1]
    assert [child for child in alive if child.status() != psutil.STATUS_ZOMBIE] == []


def test_a_missing_case_broken_toml_and_a_busy_port_are_input_errors(start, beam, capsys):
    assert execute(["edit", "baem.toml", "--no-browser"]) == 2
    assert "Did you mean beam.toml?" in capsys.readouterr().err
    assert execute(["edit", "beam.toml", "--no-browser", "--port", str(start().port)]) == 2
    assert "--port 0" in capsys.readouterr().err
    beam.write_text("[geometry\n")
    assert execute(["edit", "beam.toml", "--no-browser"]) == 2
    assert "beam.toml, line 1" in capsys.readouterr().err


def test_every_request_needs_the_token_which_differs_each_time(start, beam):
    editor, other = start(beam), start(beam)
    assert len(editor.root) > 30 and editor.root != other.root
    for method, name in (("GET", ""), ("GET", "main.js"), ("POST", "api/start")):
        assert editor.request(method, editor.root + name, "{}")[0] == 200
        for root in ("/", other.root, editor.root[:-2] + "/", "/%C3%A9/"):
            status, body, _ = editor.request(method, root + name, "{}")
            assert status == 403 and editor.root.strip("/").encode() not in body


def test_a_foreign_host_or_origin_is_refused_even_with_the_token(start, beam):
    editor = start(beam)
    own, path = f"127.0.0.1:{editor.port}", f"{editor.root}api/start"
    hosts = ["example.test", f"example.test:{editor.port}", "127.0.0.1", f"{own}.example.test"]
    origins = ["http://example.test", "null", f"https://{own}", "http://127.0.0.1:1"]
    for headers in [{"Host": host} for host in hosts] + [{"Origin": each} for each in origins]:
        status, _, answer = editor.request("POST", path, "{}", headers)
        assert status == 403 and "Access-Control-Allow-Origin" not in answer, headers
    for host in (own, f"localhost:{editor.port}"):
        assert (
            editor.request("POST", path, "{}", {"Host": host, "Origin": f"http://{host}"})[0] == 200
        )


def test_a_request_that_is_too_large_is_refused_whether_or_not_it_says_so(start):
    editor = start()
    for name, limit in (("read", QUESTION_BYTES), ("drawing", limits.DRAWING_BYTES)):
        stated = {"Content-Length": str(limit + 1)}
        assert editor.request("POST", f"{editor.root}api/{name}", b"", stated)[0] == 413
    in_chunks = iter([b" " * QUESTION_BYTES, b"{}"])
    assert editor.request("POST", f"{editor.root}api/read", in_chunks)[0] == 413


@pytest.mark.parametrize("body", ["", "[]", '{"data": 1}', "[" * 5000, b"\xff"], ids=range(5))
def test_a_malformed_request_is_refused(start, body):
    editor = start()
    assert editor.request("POST", f"{editor.root}api/read", body)[0] == 400


def test_no_other_file_is_read(start, beam, tmp_path):
    (tmp_path / "other.toml").write_text('name = "private"')
    editor = start(beam)
    for name in ("../routes.py", "%2e%2e/routes.py", "jsconfig.json", "results/0/..%2fother.toml"):
        assert editor.request("GET", editor.root + name)[0] == 404
    for question in ("open", "status", "read"):
        assert "not opened" in editor.ask(question, 422, file="other.toml")["message"]
    assert "no such question" in editor.ask("_edited", 422)["message"]

    drawing = str(tmp_path / "other.toml")
    spellings = [
        {"geometry": {"dxf": drawing}},
        {"geometry": {"dxf": {"file": drawing}}},
        {"Geometry": [{"DXF": [{"Files": drawing}]}]},
        {"Geometry": {"dxf": [drawing]}, "geometry": {}},
        {"geometry": {"dxf": None, "DXF": drawing}},
    ]
    for data in spellings:
        for question in ("read", "check", "save"):
            assert "only the drawing" in editor.ask(question, 422, data=data)["message"]


def test_no_other_file_is_written(start, beam, tmp_path):
    (tmp_path / "other.toml").write_text('name = "private"')
    editor = start(beam)
    document = editor.ask("open")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for name in ("../up.toml", str(tmp_path / "abs.toml"), "a\\b", ".hidden", "con", ""):
        assert "plain name" in editor.ask("save", 422, data=document["data"], name=name)["message"]
    editor.ask("save", 409, data=document["data"], name="other")
    editor.ask("save", 422, data=document["data"], file="other.toml")
    editor.ask("draft", 422, data=document["data"], tab="../../x")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_result_is_served_in_a_sandbox_and_only_while_it_is_the_one_that_was_made(start, beam):
    editor = start(beam)
    name, news = finished(editor, "assess", editor.ask("open")["data"])
    folder, results = beam.with_name("results") / "beam-assess", f"{editor.root}results/{name}/"
    capacity = json.loads((folder / "result.json").read_text())["capacity"]
    assert news["answer"]["status"] == "pass" and capacity["design_load_factor"] >= 1

    status, _, headers = editor.request("GET", results + "report.html")
    assert status == 200 and headers["Content-Security-Policy"].startswith("sandbox")
    (folder / "notes.txt").write_text("private")
    (folder / "report.html").write_text("of another case")
    assert editor.request("GET", results + "notes.txt")[0] == 404
    assert editor.request("GET", results + "report.html")[0] == 404
