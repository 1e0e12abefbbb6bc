"""Off loopback: the networks, or single nodes, on hosts of their own."""
import contextlib
import json
import re
import shlex
import shutil
import socket
import subprocess

import pytest
import yaml

from support import BIN, ROOT, Lab, Node, Phone, http, imslab, imslab_json, need, run, wait_until
from support.hosts import Site

pytestmark = pytest.mark.slow

NODES = (11, 12, 13, 14, 15, 21, 53)
PLANS = {"IPv4": ("10.77.{}.{}", "/16"), "IPv6": ("fd00:77::{}:{}", "/64")}


@pytest.fixture
def site():
    with Site() as made:
        yield made


def moved_configuration(folder, plan):
    """The shipped configuration with its addresses moved off loopback."""

    def move(match):
        host = plan.format(match[1], match[2])
        return f"[{host}]{match[3]}" if match[3] and ":" in host else host + (match[3] or "")

    shutil.copytree(ROOT / "conf", folder)
    for file in filter(lambda path: path.is_file(), folder.rglob("*")):
        text = file.read_text()
        if file.name.startswith("ims-"):
            text = json.dumps({**yaml.safe_load(text), "http_token": "for-this-test"})
        file.write_text(re.sub(r"127\.10\.(\d+)\.(\d+)(:\d+)?", move, text))
    return folder


@pytest.mark.parametrize("family", PLANS)
def test_the_28_cases_pass_between_two_hosts(site, tmp_path, family):
    plan, length = PLANS[family]
    conf = moved_configuration(tmp_path / "conf", plan)
    settings = {"collector": plan.format(0, 1)}
    for number, side in enumerate("ab", 1):
        host = site.host(*(plan.format(number, node) + length for node in NODES))
        settings[side] = {"namespace": host, "phones": plan.format(number, 200)}
    (conf / "lab.yaml").write_text(json.dumps(settings))
    tester = site.host(
        *(
            address + length
            for address in (settings["collector"], settings["a"]["phones"], settings["b"]["phones"])
        )
    )

    with site.inside(tester):
        cases = imslab_json("run", "186011-v1", "--conf", conf, "--out", tmp_path, status=None)["cases"]
    assert [
        (case["id"], check) for case in cases for check in case["checks"] if check["verdict"] != "pass"
    ] == []
    assert [case["verdict"] for case in cases] == ["pass"] * 28
    crossing = imslab_json("show", tmp_path / "TD_IMS_0006.pcapng", "--on", "NNI")["messages"][0]
    assert plan.format(1, 13) in json.dumps(crossing) and plan.format(2, 12) in json.dumps(crossing)


def test_off_loopback_the_api_is_closed_without_a_token(site, tmp_path):
    host, visitor = site.host("10.77.1.11/16"), site.host("10.77.1.200/16")
    with Node(
        "pcscf",
        tmp_path / "log",
        "-c",
        ROOT / "conf/ims-a.yaml",
        "--set",
        "pcscf.address=10.77.1.11",
        prefix=site.prefix(host),
    ), site.inside(visitor):
        assert http("10.77.1.11", "GET", "/health")[0] == 200
        status, answer = http("10.77.1.11", "GET", "/api/registrations")
    assert status == 403 and "http_token" in answer["error"]


NAT = """table ip nat {
    chain inward { type nat hook prerouting priority -100; ip daddr 10.77.1.1 dnat to 10.88.0.1; }
    chain hairpin { type nat hook output priority -100; ip daddr 10.77.1.1 dnat to 10.88.0.1; }
    chain outward { type nat hook postrouting priority 100; oif eth0 ip saddr 10.88.0.1 snat to 10.77.1.1; }
}
"""


@pytest.mark.parametrize("address", ["10.77.1.1", "10.88.0.1 --advertised 10.77.1.1"])
def test_a_folder_from_init_works_from_another_host(site, tmp_path, address):
    ours, theirs = site.host("10.77.1.1/16", "10.77.1.2/16", "10.88.0.1/32"), site.host("10.77.2.1/16")
    if "--advertised" in address:
        run(*site.prefix(ours), need("nft"), "-f", "-", input=NAT)
    for folder, options in [
        ("b", "--only b --address 10.77.2.1 --domain far.example --peer-domain near.example "
              "--peer-entry 10.77.1.1"),
        ("a", f"--address {address} --phones 10.77.1.2 --domain near.example --peer-domain far.example "
              "--peer-dns 10.77.2.1:5300 --peer-pcscf 10.77.2.1:5070"),
    ]:
        imslab("init", tmp_path / folder, *options.split())
    with site.inside(theirs):
        far = site.enter_context(Lab(10, tmp_path, "--only", "b", "--conf", tmp_path / "b", capture=False))
    assert "sample key" in far.log()
    options = ("--only", "a", "--conf", tmp_path / "a")
    assert "its entry point is 10.77.2.1:5060" in site.imslab(ours, "doctor", *options).stdout
    site.imslab(ours, "run", "TD_IMS_0002", "TD_IMS_0006", "TD_IMS_0015", *options)


def is_listening(address):
    with socket.socket() as probe:
        return probe.connect_ex(address) == 0


def test_the_compose_topology_carries_a_call(site, tmp_path):
    """Each service's own command and address, on a host of its own in place of a container."""
    run(need("docker-compose"), "-f", ROOT / "docker/compose.yaml", "config", "--quiet")
    conf = tmp_path / "etc"
    run("sh", ROOT / "docker/configure.sh", ROOT / "conf", conf)
    need("redis-server")
    tester = site.host("172.28.0.200/16")

    def start(name, service):
        host = site.host(service["networks"]["ims"]["ipv4_address"] + "/16")
        command = shlex.split(service["command"].replace("/etc/imslab", shlex.quote(str(conf))))
        with open(tmp_path / f"{name}.log", "w") as log:
            process = subprocess.Popen(
                site.prefix(host) + command,
                cwd=tmp_path,
                stdout=log,
                stderr=log,
                env={"PATH": f"{BIN}:/usr/bin:/bin", **service.get("environment", {})},
            )
        site.callback(process.wait)
        site.callback(process.terminate)

    services = yaml.safe_load((ROOT / "docker/compose.yaml").read_text())["services"]
    start("redis", services.pop("redis"))
    with site.inside(tester):
        wait_until(lambda: is_listening(("172.28.0.10", 6379)), "Redis")
    for name, service in services.items():
        start(name, service)

    with site.inside(tester), contextlib.ExitStack() as phones:
        wait_until(lambda: imslab("status", "--conf", conf, status=None).returncode == 0, "every node", 60)
        caller, callee = (
            phones.enter_context(
                Phone("user_2", f"ims-{side}.net", "172.28.0.200", (f"172.28.{number}.11", 5060))
            )
            for number, side in enumerate("ab", 1)
        )
        caller.register()
        callee.register()
        mine, theirs = caller.call(callee, "tel:+44744459384")
        mine.hang_up(theirs)
        assert int(run("redis-cli", "-h", "172.28.0.10", "dbsize").stdout) > 0
