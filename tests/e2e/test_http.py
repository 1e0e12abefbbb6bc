"""The HTTP server that every node has: who may use it, and what it does with bad requests."""
import os
import re
import shutil
import signal
import socket

import pytest

from support import ROOT, http, imslab
from support.programs import PATIENCE

pytest_plugins = ["support.hss_bench"]

DEREGISTER = ("POST", "/api/deregister")


@pytest.fixture(scope="module")
def lab(start_module_lab):
    return start_module_lab(capture=False)


def test_every_node_serves_health_and_metrics(lab):
    for node in lab.description["nodes"]:
        assert lab.api(node["role"], node["network"], "/health") == {"status": "ok"}
        families, current = [], None
        for line in lab.api(node["role"], node["network"], "/metrics").splitlines():
            if line.startswith("# TYPE"):
                families.append(current := re.fullmatch(r"# TYPE (\w+) (counter|gauge)", line)[1])
            elif not line.startswith("# HELP"):
                assert re.fullmatch(rf'{current}(\{{(\w+="[^"]*",?)+\}})? \d+', line)
        assert families and len(families) == len(set(families)), node["name"]


@pytest.mark.parametrize(
    "headers, status",
    [
        ({"Origin": "http://page.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Host": "rebound.example:9090"}, 403),
        ({"Content-Type": "text/plain"}, 415),
        ({"Content-Type": "application/x-www-form-urlencoded"}, 415),
    ],
)
def test_a_web_page_cannot_drive_the_api(lab, headers, status):
    phone = lab.phone("user_1", "a")
    assert http(lab.ip("hss"), *DEREGISTER, {"impu": phone.impu}, headers)[0] == status
    assert phone.impu in str(lab.api("scscf", "a", "/api/registrations"))


@pytest.mark.parametrize(
    "request_line, body, status, said",
    [
        (DEREGISTER, b'{"impu": ', 400, "bad JSON"),
        (DEREGISTER, b"[]", 400, "not an object"),
        (DEREGISTER, b'{"impu": 7}', 400, "impu"),
        (DEREGISTER, b'{"impu": "\xff"}', 400, "bad JSON"),
        (("GET", "/api/deregister"), None, 405, "GET"),
        (("GET", "/api/nothing%ff"), None, 404, "/api/nothing"),
    ],
)
def test_a_bad_request_gets_the_reason(lab, request_line, body, status, said):
    seen, answer = http(lab.ip("hss"), *request_line, body)
    assert seen == status and said in answer["error"]


def test_a_slow_client_and_one_that_leaves_hold_nothing_up(lab):
    phone = lab.phone("user_2", "a")
    body = f'{{"impu": "{phone.impu}"}}'
    with socket.create_connection((lab.ip("hss"), 9090)) as slow:
        slow.sendall(b"POST /api/deregister HTTP/1.1\r\nContent-Length: 100\r\n\r\n{")
        with socket.create_connection((lab.ip("hss"), 9090)) as hasty:
            hasty.sendall(
                f"POST /api/deregister HTTP/1.0\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode()
            )
        assert lab.api("hss", "a", "/health") == {"status": "ok"}


def test_the_server_listens_again_after_a_crowd_has_left_at_once(start_hss):
    hss = start_hss()
    crowd = [socket.create_connection((hss.address, 9090), PATIENCE) for _ in range(64)]
    for client in reversed(crowd):
        client.sendall(b"GET /health HTTP/1.1\r\n\r\n")
        assert client.recv(1)
    hss.node.process.send_signal(signal.SIGSTOP)
    os.waitid(os.P_PID, hss.node.process.pid, os.WSTOPPED)
    for client in crowd:
        client.close()
    hss.node.process.send_signal(signal.SIGCONT)
    with socket.create_connection((hss.address, 9090), 5) as client:  # sooner than the idle timer of 10 s
        client.sendall(b"GET /health HTTP/1.1\r\n\r\n")
        assert client.recv(12) == b"HTTP/1.1 200"


def test_a_token_guards_the_api_and_is_never_shown(start_lab, tmp_path):
    conf = shutil.copytree(ROOT / "conf", tmp_path / "conf")
    with open(conf / "ims-a.yaml", "a") as file:
        file.write("\nhttp_token: open-sesame\n")
    lab = start_lab("--only", "a", "--conf", conf, capture=False)
    for offer, status in [(None, 401), ("open-sesam", 401), ("open-sesamE", 401), ("open-sesame", 200)]:
        headers = {"Authorization": f"Bearer {offer}"} if offer else {}
        assert http(lab.ip("scscf"), "GET", "/api/status", headers=headers)[0] == status
    assert http(lab.ip("scscf"), "GET", "/health")[0] == 200
    shown = imslab("status", "--json", "--net", lab.net).stdout + str(lab.description) + lab.log()
    assert '"open": true' in shown and "open-sesame" not in shown
