"""The limits in docs/configuration.md and docs/hss.md that the tests of single nodes do not reach."""
import contextlib
import os
import re
import select
import socket
import subprocess

import pytest

from support import BIN, PATIENCE, ROOT, SDP, Message, Node, http, imslab, wait_until
from support.subscribers import add_user

CRITERION = (ROOT / "conf/criteria/as-1-services.xml").read_text()


def test_dialogs(start_lab):
    lab = start_lab("--set=a:limits.dialogs=1", "--set=a:timers.t1_ms=50", capture=False)
    caller, callee = lab.phone("user_1", "a"), lab.phone("user_1", "b")
    near, far = caller.call(callee)
    assert "Retry-After" in caller.final(caller.request("INVITE", callee.impu, body=SDP), 503)
    near.hang_up(far)
    wait_until(lambda: lab.metrics("pcscf")["ims_dialogs"] + lab.metrics("scscf")["ims_dialogs"] == 0)
    caller.call(callee)


def test_dialogs_of_one_call_id(start_lab):
    lab = start_lab(capture=False)
    caller, callee = lab.phone("user_1", "a"), lab.phone("user_1", "b")
    for _ in range(256):
        caller.call(callee, headers={"Call-ID": "same"})
        caller.inbox.clear()
    caller.final(caller.request("INVITE", callee.impu, {"Call-ID": "same"}, SDP), 503)
    caller.call(callee)


def test_a_call_with_no_request_is_forgotten(start_lab):
    lab = start_lab("--set=timers.dialog_s=1", capture=False)
    lab.phone("user_1", "a").call(lab.phone("user_1", "b"))
    wait_until(lambda: lab.metrics("pcscf")["ims_dialogs"] + lab.metrics("scscf")["ims_dialogs"] == 0)


def test_transactions_within_a_dialog(start_border):
    border = start_border("limits.transactions=3")
    caller, _ = border.call_out()
    for _ in range(5):
        caller.send("INFO")
        border.outer.expect("INFO")
    caller.send("INFO")  # the sixth or the seventh, as the INVITE may still count
    assert "Retry-After" in border.inner.final(caller.send("INFO"), 503)


def test_attempts_for_one_request(start_lab):
    lab = start_lab("--without-as", capture=False)
    server, callee = lab.peer(*lab.sip("as"), answers={"MESSAGE": 500}), lab.phone("user_1")
    for count, status in (127, 200), (128, 440):
        criteria = [{"server": "as-1.ims-a.net", "method": "MESSAGE"}] * count
        caller = lab.phone(add_user(lab, criteria=criteria))
        sent = caller.request("MESSAGE", callee.impu, body="x")
        for _ in range(count):
            server.expect("MESSAGE")
        if status == 200:
            callee.reply(callee.expect("MESSAGE"), 200)
        caller.final(sent, status)


def test_open_dns_questions(start_border):
    border = start_border("timers.dns_ms=60000", "timers.t1_ms=5000")
    border.peer("1.53", 5300)
    for number in range(9999):
        border.send("ACK", uri=f"sip:{number}.example")
        if number % 20 == 0:
            border.settle()
    border.send("MESSAGE", uri="sip:last.example")
    border.inner.final(border.send("MESSAGE", uri="sip:surplus.example"), 500)
    assert border.node.log().count("was not found in DNS: is the server running") == 1


CROWDS = {"lines": b"Xy:\r\n" * 12000, "malformed lines": b"?\r\n" * 20000, "bare CR": b"k:a\r" * 15000,
          "entries": b"Route: " + b"<a:b>," * 10000 + b"<a:b>\r\n",
          "parameters": b"Contact: <sip:a" + b";p" * 30000 + b">\r\n"}


def crowded(message, crowd):
    return bytes(message).replace(b"Content-Length", CROWDS[crowd] + b"Content-Length")


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_thousands_of_lines_are_refused_unread(start_border, transport):
    border = start_border()
    for number, crowd in enumerate(CROWDS, 1):
        sender = border.peer("1.13", transport=transport)
        request = sender.build("MESSAGE", "sip:x@ims-b.net")
        sender.send(crowded(request, crowd), border.address)
        sender.final(request, 513)
        assert border.node.log().count("far more lines, commas and semicolons") == number


def test_a_response_of_thousands_of_lines_is_dropped(start_border):
    border = start_border()
    sent = border.send("MESSAGE")
    arrived = border.outer.expect("MESSAGE")
    echoed = {name: arrived.lines(name) for name in ("Via", "From", "To", "Call-ID", "CSeq")}
    border.outer.send(crowded(Message("SIP/2.0 486 Busy", echoed), "entries"), border.address)
    border.outer.reply(arrived, 200)
    border.inner.final(sent, 200)


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_a_raised_limit_and_the_lines_of_a_body_are_no_crowd(start_border, transport):
    border = start_border("limits.headers=2000", transport=transport)
    border.send("MESSAGE", {"Xy": ["1"] * 1500}, "a,\r\n" * 9000)
    assert len(border.outer.expect("MESSAGE").lines("Xy")) == 1500


def test_a_node_can_edit_and_answer_whatever_is_within_the_cap(start_lab):
    """Its own edits do not count, also when a late 2xx makes it parse the INVITE again."""
    lab = start_lab("--without-as", capture=False)
    caller, callee = lab.phone("user_1", "a"), lab.phone("user_2", "a")
    outcomes = set()
    for commas in range(960, 1024):
        sent = caller.request("INVITE", callee.impu, {"From": f'"{"," * commas}" <{caller.impu}>;tag=1'})
        invite = wait_until(lambda: callee.poll("INVITE") or caller.poll(513))
        outcomes.add(invite.status)
        for tag in ("one", "two") * (not invite.status):
            callee.reply(invite, 200, {"From": f"<{caller.impu}>;tag=1", "To": f"{invite['To']};tag={tag}"})
            caller.final(sent, 200)
    assert outcomes == {0, 513}


def test_refusals_in_the_log(start_border):
    border = start_border()
    for _ in range(700):
        border.inner.final(border.send("MESSAGE", {"Max-Forwards": 0}), 483)
    seconds = [line[:8] for line in border.node.log().splitlines() if "Max-Forwards is used up" in line]
    assert 200 <= len(seconds) <= 200 * (len(set(seconds)) + 1), "the node's seconds are not the clock's"


@pytest.mark.parametrize("setting, sent", [("timers.t1_ms=10", b"INVITE sip:x SIP/2.0\r\nVia: SIP/"),
                                           ("timers.idle_s=1", b"\r\n\r\n")], ids=["half a message", "idle"])
def test_a_stalled_connection_is_closed(start_border, setting, sent):
    border = start_border(setting)
    with socket.create_connection(border.address, PATIENCE, (f"127.{border.net}.9.9", 0)) as stalled:
        stalled.sendall(sent)
        with contextlib.suppress(ConnectionResetError):
            while stalled.recv(4096):
                pass
    border.settle()


def test_http_bodies_and_connections(net, tmp_path):
    address = f"127.{net}.1.15", 9090
    with Node("hss", tmp_path / "log", "-c", ROOT / "conf/ims-a.yaml", f"--net={net}"), \
            contextlib.ExitStack() as stack:
        assert http(address[0], "POST", "/api/import", b" " * (64 * 2**20 + 1))[0] == 413
        clients = [stack.enter_context(socket.create_connection(address, PATIENCE)) for _ in range(65)]
        for client in clients[63:]:
            client.sendall(b"GET /health HTTP/1.1\r\nHost: %s\r\n\r\n" % address[0].encode())
        assert clients[63].recv(99).startswith(b"HTTP/1.1 200")
        assert not select.select(clients[64:], [], [], 0)[0]
        stack.close()
        assert http(address[0], "GET", "/health")[0] == 200


def refusal(*options):
    """What the HSS says of files that it refuses, which must cost it little."""
    command = [BIN / "ims-hss", "-c", ROOT / "conf/ims-a.yaml", "--check", *options]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        said = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
    assert os.waitstatus_to_exitcode(status) == 2, said
    assert usage.ru_utime < 2 and usage.ru_maxrss < 400_000
    return said


def with_criterion(folder, text):
    (folder / "c.xml").write_text(text)
    (folder / "u.csv").write_text("impi,impus,criteria\na@ims-a.net,sip:a@ims-a.net,c\n")
    return f"--set=hss.criteria={folder}", f"--set=hss.users={folder}/u.csv"


def trigger(expression):
    return CRITERION.replace("<Method>INVITE</Method>", f"<RequestURI>{expression}</RequestURI>")


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
CRITERIA = {
    "size": (CRITERION + " " * 2**20, "large|bytes"),
    "depth": ("<a>" * 100_000, "nested too deeply"),
    "attributes": ("<a " + " ".join(f'a{n}=""' for n in range(65)) + "/>", "too many attributes"),
    "entities": (f'<!DOCTYPE a [<!ENTITY e0 "ha">{LAUGHS}]><a>&e12;</a>', "DOCTYPE"),
    "expression's length": (trigger("a" * 513), "long"),
    "expression's cost": (trigger("((a{255}){255}){255}"), "cost too much"),
    "endless repetition of nothing": (trigger("(a?|b?){30}(c|)*"), "repeats what may be empty"),
    "the same by an interval": (trigger("(a?|b?){30}(c{0,2}){1,}"), "repeats what may be empty"),
    "expression's depth": (trigger("(" * 200 + "a" + ")" * 200), "nest|cost too much"),
    "criteria": (f"<a>{CRITERION.partition('?>')[2] * 129}</a>", "128|too many"),
    "triggers": (re.sub("<SPT>.*</SPT>", r"\g<0>" * 129, CRITERION), "128|too many"),
}


@pytest.mark.parametrize("limit", CRITERIA)
def test_filter_criteria(tmp_path, limit):
    text, cause = CRITERIA[limit]
    assert re.search(f"c.xml.*({cause})", refusal(*with_criterion(tmp_path, text)))


@pytest.mark.parametrize("doctype", ['SYSTEM "{}"', '[<!ENTITY e SYSTEM "{}">]',
                                     '[<!ENTITY % e SYSTEM "{}">%e;]'])
def test_no_entity_is_fetched(net, tmp_path, doctype):
    with socket.create_server((f"127.{net}.9.9", 0)) as server:
        declared = doctype.format("http://%s:%d/e" % server.getsockname())
        assert "DOCTYPE" in refusal(*with_criterion(tmp_path, f"<!DOCTYPE a {declared}><a>&e;</a>"))
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_values_of_a_yaml_file(tmp_path):
    lines = ["a0: &a0 x"] + [f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 10)}]" for n in range(12)]
    (tmp_path / "a.yaml").write_text("\n".join(lines))
    assert "200000 values" in refusal("-c", tmp_path / "a.yaml")


def test_identities_of_a_user(tmp_path):
    (tmp_path / "u.csv").write_text("impi,impus\n" + "".join(
        f"u{count}@ims-a.net,{' '.join(f'tel:+{count}{n:02}' for n in range(count))}\n"
        for count in (32, 33)))
    assert re.search("row 3: impus: .*32", refusal(f"--set=hss.users={tmp_path}/u.csv"))


@pytest.mark.parametrize("parties, steps, cause", [(13, 1, "12 parties"), (1, 5001, "5000 steps")])
def test_parties_and_steps_of_a_case(tmp_path, parties, steps, cause):
    cast = ", ".join(f"p{n}: user_1@a" for n in range(parties))
    (tmp_path / "case.yaml").write_text(
        f"id: LARGE\nsummary: s\nparties: {{{cast}}}\nchecks: [{{id: sequence, sequence: a -> b MESSAGE}}]\n"
        "steps:\n" + "  - {send: MESSAGE, by: p0, to: p0}\n" * steps)
    assert f"at most {cause}" in imslab("run", "--net", "auto", tmp_path / "case.yaml", status=2).stderr
