"""Starting, inspecting and stopping a lab, and what every command has in common."""
import contextlib
import os
import pathlib
import re
import select
import shutil
import signal
import socket
import struct
import subprocess

import pytest

from support import BIN, PATIENCE, ROOT, Lab, imslab, imslab_json, run, wait_until

COMMANDS = re.findall(r'^\t\{"([a-z-]+)", \w+_command', (ROOT / "lab/main.c").read_text(), re.MULTILINE)


def process_ids(description):
    return [description["pid"], description["dns_pid"], *(node["pid"] for node in description["nodes"])]


@contextlib.contextmanager
def all_end(pids):
    handles = [os.pidfd_open(pid) for pid in pids]
    yield
    for pid, handle in zip(pids, handles):
        assert select.select([handle], [], [], PATIENCE)[0], f"process {pid} was left behind"
        os.close(handle)


def processes_on(net):
    found = []
    for path in pathlib.Path("/proc").glob("[0-9]*/cmdline"):
        with contextlib.suppress(OSError):
            if re.search(rf"\0--net={net}\0|listen-address=127\.{net}\.".encode(), path.read_bytes()):
                found.append(int(path.parent.name))
    return found


@pytest.fixture
def net(net):
    """Whatever a test has started there is stopped, also if it fails."""
    yield net
    imslab("down", "--net", net)


@pytest.fixture
def detached(net, tmp_path):
    """Starts `imslab up -d` and returns its description."""
    return lambda *options: imslab_json("up", "-d", "--net", net, "--log", tmp_path / "log", *options)


@pytest.fixture
def conf(tmp_path):
    return pathlib.Path(shutil.copytree(ROOT / "conf", tmp_path / "my conf"))


def ask_dns(server, name, kind):
    question = b"".join(bytes([len(label)]) + label.encode() for label in name.split(".") + [""])
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as client:
        client.settimeout(PATIENCE)
        client.sendto(
            struct.pack("!6H", 7, 0x100, 1, 0, 0, 0) + question + struct.pack("!2H", kind, 1), (server, 5300)
        )
        answer = client.recv(4096)
    return answer[3] & 15, answer[len(question):][16:]


def test_every_command_has_help_a_version_and_a_line_in_the_manual():
    overview, manual = imslab("--help").stdout, (ROOT / "packaging/imslab.1").read_text()
    assert len(COMMANDS) >= 18
    for command in COMMANDS:
        assert f"\n  {command} " in overview
        assert re.search(rf"^\.BR? .*\b{command}\b", manual.replace("\\-", "-"), re.MULTILINE), command
        assert f"imslab {command}" in imslab(command, "--help").stdout
        assert imslab(command, "--version").stdout == imslab("--version").stdout


@pytest.mark.parametrize(
    "arguments, said",
    [
        ((), "Usage: imslab COMMAND"),
        (("stauts",), "did you mean status?"),
        (("up", "--boder", "ibcf"), "did you mean --border?"),
        (("up", "--net"), "--net needs a value"),
        (("up", "--net", "256"), "from 1 to 255, not '256'"),
        (("up", "--net", "auto", "--border", "wall"), "none, ibcf or hiding, not 'wall'"),
        (("up", "--net", "auto", "--only", "c"), "a or b, not 'c'"),
        (("up", "--net", "auto", "--node", "mgcf"), "not 'mgcf'"),
        (("up", "--net", "auto", "--conf", "/nowhere"), "/nowhere: No such file"),
        (("up", "--net", "auto", "--break", "scscf.term-io"), "the nearest: scscf.term-ioi"),
        (("up", "--net", "auto", "--only", "a", "--break", "b:scscf.term-ioi"), "does not run that network"),
        (("up", "--net", "auto", "--pcap", "/nowhere/x"), "cannot write /nowhere/x"),
        (("down", "now"), "unexpected argument 'now'"),
        (("deregister",), "needs IMPU"),
    ],
)
def test_wrong_usage_names_the_cause(arguments, said):
    done = imslab(*arguments, status=2)
    assert said in done.stderr and not done.stdout


def test_up_status_and_down(net, detached):
    description = detached()
    lab = Lab.attach(description)
    with lab.phone("user_1", "a") as caller, lab.phone("user_1", "b") as callee:
        call, _ = caller.call(callee)
        status = lab.imslab_json("status")
        text = lab.imslab("status").stdout
    assert [node["state"] for node in status["nodes"]] == ["up"] * 12
    assert len(status["cx"]) == 8 and all(link["open"] for link in status["cx"])
    assert {(entry["node"], entry["impu"]) for entry in status["registrations"]} == {
        (f"{node}.ims-{side}.net", f"sip:user_1_pub@ims-{side}.net")
        for node in ("pcscf", "scscf")
        for side in "ab"
    }
    assert sum(dialog["call_id"] == call.invite["Call-ID"] for dialog in status["dialogs"]) == 4
    assert call.invite["Call-ID"] in text and caller.address in text

    assert f"process {description['pid']}" in imslab("up", "--net", net, status=2).stderr
    assert imslab_json("down", "--net", net) == {"net": net, "stopped": True}
    assert not processes_on(net)
    assert "no lab is running" in imslab("status", "--net", net, status=1).stderr
    assert imslab_json("down", "--net", net) == {"net": net, "stopped": False}


def test_ctrl_c_stops_a_lab_that_has_said_how_to_use_it(net):
    with subprocess.Popen(
        [BIN / "imslab", "up", f"--net={net}"],
        stdout=subprocess.PIPE,
        text=True,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as up:
        try:
            said = ""
            while "Ctrl-C" not in said and (line := up.stdout.readline()):
                said += line
        finally:
            os.killpg(up.pid, signal.SIGINT)
    assert up.returncode == 0 and not processes_on(net)
    assert f"sip:127.{net}.1.11:5060" in said and "user_1_priv@ims-b.net" in said and "ims-secret" in said


def start_with_sighup(start_lab, handling):
    """A lab inherits it, also from tests that run under nohup."""
    before = signal.signal(signal.SIGHUP, handling)
    try:
        return start_lab()
    finally:
        signal.signal(signal.SIGHUP, before)


def test_a_hang_up_stops_it(start_lab):
    lab = start_with_sighup(start_lab, signal.SIG_DFL)
    lab.process.send_signal(signal.SIGHUP)
    assert lab.process.wait(PATIENCE) == 0


def test_under_nohup_a_hang_up_does_not(start_lab):
    lab = start_with_sighup(start_lab, signal.SIG_IGN)
    lab.process.send_signal(signal.SIGHUP)
    lab.phone("user_1", "a").message(lab.phone("user_1", "b"))
    assert lab.process.poll() is None


def test_a_killed_lab_leaves_nothing_and_starts_again_at_once(detached):
    description = detached()
    with all_end(process_ids(description)):
        handle = os.pidfd_open(description["pid"])
        signal.pidfd_send_signal(handle, signal.SIGKILL)
        select.select([handle], [], [], PATIENCE)
        assert detached()["pid"] != description["pid"]


def test_a_killed_run_leaves_nothing(net):
    command = [BIN / "imslab", "run", "TD_IMS_0006", "--external", "caller", "--net", str(net)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as runner:
        try:
            assert b"register" in runner.stderr.readline()
            with all_end(process_ids(imslab_json("status", "--net", net))):
                runner.kill()
        finally:
            runner.kill()


@pytest.mark.parametrize(
    "host, port, kind, name",
    [
        ("2.13", 5060, socket.SOCK_DGRAM, "scscf.ims-b.net"),
        ("1.11", 9090, socket.SOCK_STREAM, "pcscf.ims-a.net"),
        ("1.15", 3868, socket.SOCK_STREAM, "hss.ims-a.net"),
        ("2.53", 5300, socket.SOCK_DGRAM, "DNS server"),
    ],
)
def test_a_busy_address_is_named_and_nothing_stays(net, tmp_path, host, port, kind, name):
    address = (f"127.{net}.{host}", port)
    is_stream = kind == socket.SOCK_STREAM
    with socket.create_server(address) if is_stream else socket.socket(socket.AF_INET, kind) as squatter:
        if not is_stream:
            squatter.bind(address)
        said = imslab("up", "-d", "--net", net, "--log", tmp_path / "log", status=2).stderr
    assert name in said and address[0] in said and "in use" in said
    assert not processes_on(net)


@pytest.mark.parametrize(
    "right, wrong, said",
    [
        ("address: 127.10.2.13", "adress: 127.10.2.13", "address"),
        ("address: 127.10.2.11", "address: 127.10.2.311", "127.10.2.311"),
        ("users: users-b.csv", "userz: users-b.csv", "userz"),
    ],
)
def test_a_bad_line_is_named(net, conf, right, wrong, said):
    file = conf / "ims-b.yaml"
    file.write_text(file.read_text().replace(right, wrong, 1))
    error = imslab("up", "-d", "--net", net, "--conf", conf, "--log", conf / "log", status=2).stderr
    assert re.search(r"ims-b\.yaml:\d+", error) and said.replace("127.10.", f"127.{net}.") in error
    assert not processes_on(net)


@pytest.mark.parametrize(
    "options, names",
    [
        (("--only", "b", "--without-as"), ["hss", "ibcf", "icscf", "pcscf", "scscf"]),
        (("--only", "b", "--node", "hss", "--node", "pcscf.ims-b.net"), ["hss", "pcscf"]),
    ],
)
def test_part_of_a_lab(detached, options, names):
    assert sorted(node["name"] for node in detached(*options)["nodes"]) == [f"{n}.ims-b.net" for n in names]


def test_a_rule_is_broken_in_the_network_that_is_named(start_lab):
    lab = start_lab("--break", "b:scscf.term-ioi", "--break", "scscf.orig-ioi", capture=False)
    broken = {
        side: {rule["name"] for rule in lab.api("scscf", side, "/api/rules")["rules"] if rule["broken"]}
        for side in "ab"
    }
    assert broken == {"a": {"scscf.orig-ioi"}, "b": {"scscf.orig-ioi", "scscf.term-ioi"}}
    assert "BROKEN ON PURPOSE: b:scscf.term-ioi" in lab.imslab("status").stdout
    assert "--pcap" in lab.imslab("flush", status=1).stderr


def test_a_dead_node_shows_and_the_rest_go_on(lab):
    lab.signal("as", "b")
    lab.wait_for_log("as-2.ims-b.net was ended by SIGKILL")
    states = {node["name"]: node["state"] for node in lab.imslab_json("status", status=1)["nodes"]}
    assert states.pop("as-2.ims-b.net") == "down" and set(states.values()) == {"up"}


def test_operator_actions(lab):
    caller, callee = lab.phone("user_1", "a"), lab.phone("user_2", "b")
    caller.call(callee)
    assert lab.imslab_json("bearer-loss", callee.impu)["nodes"] == ["pcscf.ims-b.net"]
    caller.reply(caller.expect("BYE"), 200)

    caller.request("SUBSCRIBE", caller.impu, {"Event": "reg", "Expires": 600})
    caller.expect("NOTIFY")
    assert "scscf.ims-a.net" in lab.imslab("reauthenticate", "user_1_pub@ims-a.net").stdout
    assert "shortened" in caller.expect("NOTIFY").text

    assert lab.imslab_json("deregister", caller.impu)["nodes"] == ["hss.ims-a.net"]
    assert "terminated" in caller.expect("NOTIFY").text
    for action in ("deregister", "reauthenticate", "bearer-loss"):
        refusal = lab.imslab(action, "sip:nobody@ims-b.net", status=1).stderr
        assert ".ims-b.net: " in refusal


@pytest.mark.parametrize("border, entry", [("none", b"icscf"), ("ibcf", b"ibcf")])
def test_the_zone(start_lab, border, entry):
    lab = start_lab("--border", border, capture=False)
    a, srv, naptr, nxdomain = 1, 33, 35, 3
    for server in (lab.ip("dns", "a"), lab.ip("dns", "b"), f"127.{lab.net}.0.53"):
        assert ask_dns(server, "pcscf.ims-b.net", a)[1].endswith(socket.inet_aton(lab.ip("pcscf", "b")))
        assert entry in ask_dns(server, "_sip._udp.ims-b.net", srv)[1]
        assert b"!sip:user_5_pub@ims-a.net!" in ask_dns(server, "5.7.2.8.4.3.3.3.6.3.3.e164.arpa", naptr)[1]
        assert ask_dns(server, "unknown.invalid", a) == (nxdomain, b"")


def test_srv_leads_to_the_second_entry_point_when_the_first_is_down(start_lab):
    dead = "{name: first.ims-b.net, address: 127.10.2.16, external: true}"
    lab = start_lab("--set", f"b:icscf=[{dead}, {{name: icscf.ims-b.net, address: 127.10.2.12}}]")
    lab.phone("user_1", "a").message(lab.phone("user_1", "b"))
    shown = imslab_json("show", lab.capture(), "--on", "NNI")["messages"]
    targets = [message["to"] for message in shown if message["status"] == 0]
    assert lab.ip(16, "b") in targets[0] and lab.ip("icscf", "b") in targets[-1]


def test_an_idle_lab_hardly_wakes(lab):
    def switches():
        tasks = [
            task
            for pid in process_ids(lab.description)
            for task in pathlib.Path(f"/proc/{pid}/task").glob("*/status")
        ]
        return sum(
            int(count) for task in tasks for count in re.findall(r"ctxt_switches:\s+(\d+)", task.read_text())
        )

    def is_quiet():
        before = switches()
        select.select([], [], [], 0.5)
        return switches() - before < 40

    wait_until(is_quiet, "half a second with under 40 wake-ups in all 14 processes")


@pytest.mark.parametrize(
    "line, offered",
    [
        ("imslab st", "status"),
        ("imslab up --bor", "--border"),
        ("imslab up --border h", "hiding"),
        ("imslab run 186011-v", "186011-v1"),
        ("imslab run --break scscf.term-i", "scscf.term-ioi"),
        ("imslab user unb", "unbar"),
    ],
)
def test_completion(line, offered):
    script = '''. "$0"; COMP_WORDS=($1); COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        _imslab "$2" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"'''
    assert (
        offered
        in run("bash", "-c", script, ROOT / "packaging/completion.bash", line, BIN / "imslab").stdout.split()
    )
