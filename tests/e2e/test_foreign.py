"""imslab init, doctor and run against a core that the lab does not control: a second imslab plays it."""
import json
import socket

import pytest
import yaml

from support import BIN, ROOT, Lab, imslab, imslab_json, reserve_net

USERS = ("--peer-user", "user_1,password=ims-secret", "--peer-user", "user_2,tel=+44744459384")


@pytest.fixture
def foreign(start_lab, net):
    """foreign("b") is IMS_B alone, with near.example at one address of `net` as its peer."""

    def start(side, *options):
        peer = {
            "domain": "near.example",
            "addresses": [f"127.{net}.9.1"],
            "trusted": True,
            "entry_points": [f"sip:127.{net}.9.1:5060"],
        }
        other = "a" if side == "b" else "b"
        numbers = json.dumps(yaml.safe_load((ROOT / f"conf/ims-{other}.yaml").read_text())["dns"]["numbers"])
        return start_lab(
            "--only",
            side,
            "--set",
            f"{side}:peers={json.dumps([peer])}",
            "--set",
            f"{other}:dns.numbers={numbers.replace(f'ims-{other}.net', 'near.example')}",
            *options,
            capture=False,
        )

    return start


@pytest.fixture
def init(net, tmp_path):
    def write(core, side, *options):
        imslab(
            "init",
            tmp_path / "conf",
            "--only",
            "a" if side == "b" else "b",
            "--address",
            f"127.{net}.9.1",
            "--domain",
            "near.example",
            "--peer-domain",
            f"ims-{side}.net",
            "--peer-entry",
            core.ip("icscf", side),
            "--peer-pcscf",
            core.ip("pcscf", side),
            "--peer-scscf",
            core.ip("scscf", side),
            *options,
        )
        return ("--only", "a" if side == "b" else "b", "--conf", tmp_path / "conf", "--net", net)

    return write


def verdicts(*arguments, **options):
    return {case["id"]: case for case in imslab_json("run", *arguments, **options)["cases"]}


def problems(*arguments, status=1):
    findings = imslab_json("doctor", *arguments, status=status)["findings"]
    return [finding for finding in findings if finding["result"] != "ok"]


@pytest.mark.parametrize("side", "ab")
def test_from_nothing_to_a_verdict(foreign, init, side):
    options = init(foreign(side), side)
    assert problems(*options, status=0) == []
    cases = verdicts("TD_IMS_0002", "TD_IMS_0015", *options, status=None)
    # A foreign core's own ENUM query cannot be seen.
    assert [case["verdict"] for case in cases.values()] == ["pass", "pass" if side == "b" else "inconclusive"]


@pytest.mark.slow
def test_the_whole_suite_with_commands_for_the_operator(foreign, init, tmp_path):
    side = "b"
    core = foreign(side, "--without-as")
    options = init(core, side)
    settings = yaml.safe_load((tmp_path / "conf/lab.yaml").read_text())
    for action in ("deregister", "bearer-loss"):
        settings[side][action.replace("-", "_")] = f'"{BIN}/imslab" {action} --net {core.net} "$IMPU"'
    (tmp_path / "conf/lab.yaml").write_text(json.dumps(settings))
    cases = verdicts("186011-v1", *options, status=None)
    assert len(cases) == 28
    assert [
        (name, check)
        for name, case in cases.items()
        for check in case["checks"]
        if check["verdict"] == "fail" or (check["id"], check["verdict"]) == ("sequence", "inconclusive")
    ] == []


def test_a_fault_is_laid_at_the_right_door_and_a_missing_hand_is_inconclusive(foreign, init):
    options = init(foreign("b", "--break", "scscf.term-ioi"), "b", *USERS)
    cases = verdicts("TD_IMS_0007", "TD_IMS_0023", "TD_IMS_0004", *options, status=1)
    failed = [check for check in cases["TD_IMS_0007"]["checks"] if check["verdict"] == "fail"]
    assert [check["sender"] for check in failed] == ["I-CSCF B"] and "term-ioi" in failed[0]["detail"]
    assert cases["TD_IMS_0023"]["verdict"] == "inconclusive" and "b.deregister" in str(cases["TD_IMS_0023"])
    assert cases["TD_IMS_0004"]["verdict"] == "inconclusive" and "user_3" in str(cases["TD_IMS_0004"])


def test_doctor_says_what_to_mend(init, net, tmp_path):
    with reserve_net() as silent:
        options = init(Lab.attach({"net": silent}), "b")
        found = problems(*options)
        assert [(finding["check"], finding["subject"]) for finding in found] == [
            ("reachability", "ims-b.net"),
            ("reachability", "pcscf.ims-b.net"),
        ]
        assert f"127.{silent}.2.12:5060" in found[0]["detail"] and "firewall" in found[0]["mend"]

        with socket.create_server((f"127.{net}.9.1", 5080)):
            assert [finding["subject"] for finding in problems(*options)] == ["scscf.near.example"]

        (tmp_path / "conf/ims-b.yaml").unlink()
        found = problems(*options, "--set", "peers.0.entry_points=[]")
        assert found[0]["check"] == "DNS" and "no address for ims-b.net" in found[0]["detail"]

        (tmp_path / "conf/lab.yaml").write_text("b:\n  phone: 127.0.0.1\n")
        assert "lab.yaml:2" in problems(*options)[0]["detail"]


@pytest.mark.slow
def test_doctor_finds_an_hss_that_is_not_there(net):
    found = problems("--net", net, "--set", "b:hss.external=true")
    assert [(finding["check"], finding["subject"]) for finding in found] == [
        ("Cx", "icscf.ims-b.net"),
        ("Cx", "scscf.ims-b.net"),
    ]


@pytest.mark.parametrize(
    "options, said",
    [
        (("--address", "here"), "--address takes an IP address"),
        (("--peer-entry", "127.0.0.2:70000"), "--peer-entry"),
        (("--domain", "far.example"), "both networks"),
        (("--domain", "two words"), "not a host or domain name"),
        (("--peer-user", "password=hunter2"), "begins with"),
        (("--peer-user", "user_1,pasword=hunter2"), "password="),
    ],
)
def test_init_refuses_and_leaves_no_file(tmp_path, options, said):
    usual = ("--address", "127.0.0.1", "--peer-domain", "far.example", "--peer-entry", "127.0.0.2")
    error = imslab("init", tmp_path, *usual, *options, status=2).stderr
    assert said in error and "hunter2" not in error and not list(tmp_path.iterdir())


def test_init_quotes_what_it_is_given_and_overwrites_nothing(tmp_path):
    password = 'a: "b" #c \\ @DOMAIN@ é'
    arguments = (
        "init",
        tmp_path,
        "--address",
        "::1",
        "--peer-domain",
        "far.example",
        "--peer-entry",
        "[::2]:5062",
        "--peer-user",
        f"user_1,public=sip:al@far.example,password={password}",
    )
    assert imslab_json(*arguments)["entry_point"] == "[::1]:5060"
    theirs = tmp_path / "ims-b.yaml"
    assert yaml.safe_load(theirs.read_text())["lab"]["users"] == {
        "user_1": {"public": "sip:al@far.example", "password": password, "auth": "digest"}
    }
    assert theirs.stat().st_mode & 0o077 == 0
    theirs.write_text("mine")
    assert "not empty" in imslab(*arguments, status=2).stderr and theirs.read_text() == "mine"
