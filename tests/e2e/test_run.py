"""imslab run and imslab list: verdicts, result files, the step language and real phones as parties."""
import json
import socket
import subprocess
import xml.etree.ElementTree as ElementTree

import pytest

from support import BIN, PATIENCE, Phone, imslab, imslab_json

MESSAGE = "- {flow: message, from: caller, to: callee}\n"


def write_case(folder, steps, parties="{caller: user_1@a, callee: user_1@b}", extra="", name="OWN"):
    path = folder / f"{name}.yaml"
    path.write_text(f"id: {name}\nsummary: A case of this test\n{extra}\nparties: {parties}\nsteps:\n{steps}"
                    "checks:\n- {id: sequence, sequence: caller -> any any}\n")
    return path


def run_cases(*arguments, status=0):
    return imslab_json("run", "--net", "auto", *arguments, status=status)["cases"]


def verdicts(case):
    return {check["id"]: check["verdict"] for check in case["checks"]}


def test_the_28_test_descriptions_pass_and_leave_their_files(tmp_path):
    out = tmp_path / "new" / "results"
    cases = run_cases("186011-v1", "--out", out)
    assert [case["id"] for case in cases] == [f"TD_IMS_{number:04}" for number in range(1, 29)]
    assert sum(len(case["checks"]) for case in cases) >= 76
    assert all(verdicts(case)["sequence"] == "pass" for case in cases)
    assert json.loads((out / "results.json").read_text())["cases"] == cases
    assert all((out / case[kind]).stat().st_size for case in cases for kind in ("capture", "page"))
    assert "TD_IMS_0028" in (out / "index.html").read_text()
    junit = ElementTree.parse(out / "junit.xml").getroot()
    assert (junit.get("tests"), junit.get("failures"), len(junit.findall("*/testcase"))) == ("28", "0", 28)


@pytest.mark.slow
def test_the_42_rows_of_v4_pass():
    assert len(run_cases("186011-v4")) == 42


def test_a_broken_rule_fails_its_check_and_no_other(tmp_path):
    done = imslab("run", "TD_IMS_0007", "--net", "auto", "--break", "scscf.term-ioi", "--out", tmp_path,
                  status=1)
    assert "term-ioi" in done.stdout and "seen:" in done.stdout
    case, = json.loads((tmp_path / "results.json").read_text())["cases"]
    assert [name for name, verdict in verdicts(case).items() if verdict != "pass"] == ["TP_IMS_5115_01"]
    assert "TP_IMS_5115_01" in ElementTree.parse(tmp_path / "junit.xml").find("*/testcase/failure").text


def test_each_kind_of_step_can_fail_and_says_why(tmp_path):
    call = "- {flow: connect, from: caller, to: callee}\n"
    send = "- {send: MESSAGE, by: caller, to: callee}\n"
    faults = {
        "caller got 404 Not Found to its MESSAGE, from I-CSCF B":
            "- {flow: message, from: caller, to: callee, dial: 'sip:nobody@$b.domain'}\n",
        "callee got MESSAGE, which it should not": send + "- {never: MESSAGE, at: callee}\n",
        "callee got no BYE, and caller got no 4xx":
            send + "- either: [[{expect: BYE, at: callee}], [{expect: 4xx, at: caller}]]\n",
        "still gets audio": call + "- {no-voice: [caller, callee]}\n",
        "gets no audio": call + "- {flow: update, from: caller, to: callee, direction: sendonly}\n"
                                "- {voice: [caller, callee]}\n",
        "no Via header matches": "- {send: MESSAGE, by: caller, to: callee, edit: {Via: [absent, x]}}\n",
        "the REGISTER of caller got 403": "- {register: caller, auth: fresh, edit: {To: [_1_, _2_]}}\n",
        "$caller.telephone": "- {send: MESSAGE, by: caller, to: $caller.telephone}\n",
        "GET /api/nothing": "- {http: GET /api/nothing, node: a.hss}\n",
    }
    paths = [write_case(tmp_path, steps, name=f"F{i}") for i, steps in enumerate(faults.values())]
    for reason, case in zip(faults, run_cases(*paths, "--timeout-ms", 500, status=1), strict=True):
        check, = case["checks"]
        assert check["verdict"] == "fail" and reason in check["detail"] and ".yaml:" in check["detail"]


def test_every_kind_of_party_gets_through(tmp_path):
    both_ways = MESSAGE + ("- {flow: call, from: caller, to: callee}\n"
                           "- {flow: call, from: callee, to: caller}\n")
    served = "users: {user_1@a: {criteria: [{server: 'sip:$server.address', case: originating}]}}"
    casts = [
        ("{caller: {user: user_1@a, auth: digest}, callee: {user: user_1@b, auth: early}}", ""),
        ("{caller: {user: user_1@a, auth: sha-256, transport: tcp}, callee: new@b}", "users: {new@b: {}}"),
        ("{caller: {user: user_1@a, sec-agree: true},"
         " callee: {user: user_1@b, sec-agree: true, transport: tcp}}", ""),
        ("{caller: {user: user_1@a, via: 192.0.2.1}, callee: {user: user_1@b, visits: a}}", ""),
        ("{caller: user_1@a, callee: {plays: network, user: user_1@b}}", "lab: {border: hiding}"),
        ("{caller: {user: user_2@b, visits: a}, callee: {plays: network, user: user_1@b}}", ""),
        ("{caller: user_1@a, callee: {plays: pcscf, user: user_2@a}}", ""),
        ("{caller: user_1@a, callee: user_1@b, server: {plays: proxy}}", served),
    ]
    paths = [write_case(tmp_path, both_ways, *cast, f"P{i}") for i, cast in enumerate(casts)]
    assert [case.get("protection") for case in run_cases(*paths)].count("ports-only") == 1


def test_a_faulty_case_stops_the_run_before_it_starts(tmp_path):
    faulty = write_case(tmp_path, "- {send: MESSAGE, by: caller, too: callee}\n")
    done = imslab("run", "TD_IMS_0001", faulty, status=2)
    assert f"{faulty}:6" in done.stderr and "too" in done.stderr and not done.stdout
    assert "TD_IMS_0001" in imslab("run", "TD_IMS_00001", status=2).stderr
    assert "no party 'nobody'" in imslab("run", "TD_IMS_0001", "--external", "nobody", status=2).stderr


def test_a_busy_address_is_named(net):
    with socket.socket(type=socket.SOCK_DGRAM) as squatter:
        squatter.bind((f"127.{net}.1.11", 5060))
        assert f"127.{net}.1.11" in imslab("run", "186011-v1", "--net", net, status=2).stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_case_saved_on_windows_reads_the_same(tmp_path, encoding):
    path = write_case(tmp_path, MESSAGE)
    clean = imslab_json("list", path)
    path.write_bytes(path.read_text().replace("\n", "\r\n").encode(encoding))
    assert imslab_json("list", path) == clean


def test_list_gives_the_lab_and_the_rules_of_a_case():
    case, = imslab_json("list", "TD_IMS_0021")["cases"]
    assert case["options"] == ["--set", "b:as.0.external=true"]
    assert "scscf.default-terminate" in case["checks"][0]["rules"]


@pytest.mark.parametrize("size, verdict", [(2000, "pass"), (100, "fail")])
def test_a_real_phone_is_told_what_to_do_and_judged(net, size, verdict):
    command = [BIN / "imslab", "run", "TD_IMS_0001", "--net", str(net), "--external", "caller", "--json",
               "--timeout-ms", str(PATIENCE * 1000)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as runner:
        assert f"through the P-CSCF at 127.{net}.1.11:5060" in runner.stderr.readline()
        pcscf = (f"127.{net}.1.11", 5060)
        with Phone("user_1", "ims-a.net", f"127.{net}.9.9", pcscf, transport="tcp") as phone:
            phone.register()
            assert runner.stderr.readline() == "caller: send MESSAGE to sip:user_1_pub@ims-b.net\n"
            phone.final(phone.request("MESSAGE", "sip:user_1_pub@ims-b.net", body="x" * size), 200)
            case, = json.load(runner.stdout)["cases"]
    assert verdicts(case) == {"TP_IMS_4002_01": verdict, "sequence": "pass"}
