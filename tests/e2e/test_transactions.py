"""RFC 3261 section 17 and RFC 3263: what is sent again, and where a request goes by DNS."""
import contextlib
import socket
import struct
import subprocess

import pytest

from support import SDP, Call, Message, need_root, run, wait_until
from support.programs import PATIENCE, need

FAR = "sip:someone@far.example"


def datagram(peer, start):
    """The next one that starts so. Unlike Peer.expect, this sees repeats."""
    peer.udp.settimeout(PATIENCE)
    while not (data := peer.udp.recv(65536)).startswith(start):
        pass
    return data


def unread(peer):
    peer.udp.setblocking(False)
    found = []
    with contextlib.suppress(BlockingIOError):
        while True:
            found.append(peer.udp.recv(65536))
    return found


def read_request(border, method):
    request = Message.parse(datagram(border.outer, method.encode()))
    request.source, request.connection = border.address, None
    return request


@pytest.mark.parametrize("method, status, copies", [("INVITE", 408, 7), ("MESSAGE", 504, 11)])
def test_an_unanswered_request_is_repeated_as_timers_a_and_e_say(start_border, method, status, copies):
    border = start_border("timers.t1_ms=50")
    border.inner.final(border.send(method), status)
    sent = unread(border.outer)
    assert len(set(sent)) == 1
    assert copies - 3 <= len(sent) <= copies, "on a busy machine the last ones may come too late"


def test_a_provisional_response_ends_the_repeats_of_an_invite(start_border):
    border = start_border("timers.t1_ms=20")
    border.send("INVITE")
    border.outer.reply(read_request(border, "INVITE"), 180)
    border.inner.expect(180)
    unread(border.outer)
    border.inner.final(border.send("MESSAGE"), 504)
    assert not [each for each in unread(border.outer) if each.startswith(b"INVITE")]


def test_a_repeated_invite_gets_the_latest_provisional_response(start_border):
    border = start_border()
    sent = border.send("INVITE", body=SDP)
    border.outer.reply(border.outer.expect("INVITE"), 180)
    ringing = datagram(border.inner, b"SIP/2.0 180")
    border.inner.send(sent, border.address)
    assert datagram(border.inner, b"SIP/2.0") == ringing
    assert border.metric("ims_sip_requests_total") == 1


def test_a_failure_is_repeated_until_its_ack(start_border):
    border = start_border("timers.t1_ms=20")
    sent = border.send("INVITE", {"Max-Forwards": 0})
    refusal = datagram(border.inner, b"SIP/2.0 483")
    assert datagram(border.inner, b"SIP/2.0") == refusal

    same = {name: sent.lines(name) for name in ("Via", "Route", "From", "Call-ID")}
    ack = Message(f"ACK {sent.uri} SIP/2.0", {**same, "To": Message.parse(refusal)["To"], "CSeq": "1 ACK"})
    border.inner.send(ack, border.address)
    border.send("MESSAGE")
    datagram(border.inner, b"SIP/2.0 100")
    assert datagram(border.inner, b"SIP/2.0").startswith(b"SIP/2.0 504")
    assert not border.outer.poll("ACK")


def test_each_repeat_of_a_failure_is_acknowledged(start_border):
    border = start_border()
    sent = border.send("INVITE", {"Accept-Contact": "*;audio"})
    invite = border.outer.expect("INVITE")
    busy = border.outer.reply(invite, 486)
    ack = datagram(border.outer, b"ACK")
    border.inner.final(sent, 486)
    border.outer.send(busy, border.address)
    assert datagram(border.outer, b"ACK") == ack
    fields = Message.parse(ack)
    assert (fields.values("Via"), fields["To"]) == (invite.values("Via")[:1], busy["To"])
    assert fields["Accept-Contact"] == "*;audio"


def test_a_cancel_is_repeated_and_each_repeat_answered(start_border):
    border = start_border("timers.t1_ms=100")
    sent = border.send("INVITE")
    border.outer.reply(border.outer.expect("INVITE"), 180)
    cancel = border.cancel(sent)
    answer = datagram(border.inner, b"SIP/2.0 200")
    assert datagram(border.outer, b"CANCEL") == datagram(border.outer, b"CANCEL")
    border.inner.send(cancel, border.address)
    assert datagram(border.inner, b"SIP/2.0 200") == answer


def test_a_closed_port_fails_its_own_requests_only(start_border):
    border = start_border()
    waiting = border.send("MESSAGE")
    arrived = border.outer.expect("MESSAGE")
    border.inner.final(border.send("MESSAGE", uri=f"sip:127.{border.net}.9.9"), 500)
    assert "cannot be reached" in border.node.log()
    border.outer.reply(arrived, 200)
    border.inner.final(waiting, 200)


def icmp_error(kind, code, source, destination):
    """About a datagram between these (ip, port)."""
    hosts = socket.inet_aton(source[0]) + socket.inet_aton(destination[0])
    quoted = struct.pack("!BBHIBBH8s4H", 0x45, 0, 28, 0, 1, 17, 0, hosts, source[1], destination[1], 8, 0)
    total = sum(struct.unpack("!14H", quoted)) + (kind << 8 | code)
    return struct.pack("!BBHI", kind, code, -total % 0xFFFF, 0) + quoted


@pytest.mark.slow
@pytest.mark.parametrize("kind, code, status", [(3, 1, 500), (11, 0, 200)], ids=["unreachable", "TTL"])
def test_only_an_icmp_error_that_means_unreachable_fails_a_request(start_border, kind, code, status):
    need_root()
    border = start_border()
    sent = border.send("MESSAGE")
    arrived = border.outer.expect("MESSAGE")
    with socket.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_ICMP) as router:
        router.sendto(icmp_error(kind, code, border.address, (border.outer.ip, 5060)), border.address)
    border.settle()
    border.settle()  # the failure takes one more turn of the node's loop
    border.outer.reply(arrived, 200)
    border.inner.final(sent, status)


def test_beyond_four_times_the_limit_the_oldest_request_is_forgotten(start_border):
    border = start_border("limits.transactions=2")
    border.outer.answers["MESSAGE"] = 200
    sent = []
    for _ in range(12):
        sent.append(border.send("MESSAGE"))
        border.outer.expect("MESSAGE")
        border.inner.final(sent[-1], 200)
    border.inner.send(sent[-1], border.address)
    border.inner.send(sent[0], border.address)
    assert border.outer.expect("MESSAGE")["Call-ID"] == sent[0]["Call-ID"]


def test_beyond_four_times_the_limit_a_failure_is_acknowledged_only_once(start_border):
    border = start_border("limits.transactions=2")
    failures = []
    for _ in range(12):
        border.send("INVITE")
        failures.append(border.outer.reply(border.outer.expect("INVITE"), 486))
        border.outer.expect("ACK")
    border.outer.send(failures[-1], border.address)
    border.outer.send(failures[0], border.address)
    assert Message.parse(datagram(border.outer, b"ACK"))["Call-ID"] == failures[0]["Call-ID"]


@pytest.mark.parametrize("options", [("--without-as",), ("--border", "hiding")])
def test_a_late_2xx_gets_the_same_edits_as_the_first(start_lab, options):
    """By then each node has packed the INVITE away."""
    lab = start_lab(*options)
    caller, callee = lab.phone("user_1", "a"), lab.phone("user_1", "b")
    first, answered = caller.call(callee)
    for tag in ("two", "three"):
        callee.reply(answered.invite, 200, {"To": f"{answered.invite['To']};tag={tag}"}, SDP)
        late = caller.final(first.invite, 200)
        assert late["To"].endswith(tag) and "P-Asserted-Identity" in late
        assert [name for name, _ in late.headers] == [name for name, _ in first.answer.headers]
        assert late.values("P-Asserted-Identity") == first.answer.values("P-Asserted-Identity")
        Call(caller, first.invite, late, caller.pcscf).send("ACK")
        assert callee.expect("ACK")["To"].endswith(tag)


TWO_ENTRY_POINTS = "peers.ims-b.entry_points=[sip:127.10.2.14, sip:127.10.2.15]"


def test_an_invite_that_has_had_a_2xx_tries_no_other_entry_point(start_border):
    border = start_border("timers.t1_ms=10", "timers.entry_ms=20000", TWO_ENTRY_POINTS, border="hiding")
    second = border.peer("2.15", 5060)
    sent = border.send("INVITE")
    dropped = {"Record-Route": "<sip:zzz@ims-a.net;tokenized-by=ims-a.net;lr>"}
    border.outer.reply(border.outer.expect("INVITE"), 200, dropped)
    border.inner.final(sent, 408)
    assert not second.poll("INVITE")


def test_an_invite_that_timer_c_has_cancelled_tries_no_other_entry_point(start_border):
    border = start_border("timers.t1_ms=10", "timers.ringing_s=1", "timers.entry_ms=20000", TWO_ENTRY_POINTS)
    second = border.peer("2.15", 5060)
    sent = border.send("INVITE")
    border.outer.reply(border.outer.expect("INVITE"), 100)
    border.inner.final(sent, 408)
    assert border.outer.poll("CANCEL") and not second.poll("INVITE")


@pytest.mark.parametrize("size", [64000, 65000, 65400])
def test_a_request_just_under_the_size_limit_can_still_be_edited(start_border, size):
    border = start_border(transport="tcp")
    request = border.build("MESSAGE", {"Max-Forwards": 0}, b"x" * 60000)
    request.body += b"x" * (size - len(bytes(request)))
    border.inner.ask(request, border.address, 483)


def test_a_large_request_that_falls_back_to_udp_leaves_no_copy_for_tcp(start_border):
    border = start_border("timers.t1_ms=100", listen=False)
    address = (border.outer.ip, 5060)
    with socket.create_server(address, backlog=0), socket.create_connection(address):  # further SYNs are lost
        border.send("MESSAGE", body="x" * 1500)
        assert border.outer.expect("MESSAGE").transport == "udp"
        assert not run(need("ss"), "-Htn", "state", "syn-sent", "dst", border.outer.address).stdout


def test_sips_without_a_certificate_is_refused(start_border):
    border = start_border()
    border.inner.final(border.send("MESSAGE", uri=f"sips:someone@127.{border.net}.9.9"), 416)
    assert "needs TLS" in border.node.log()


def serve_dns(border, *records):
    """Host N.example is at 9.N."""
    address = f"127.{border.net}.1.53"
    hosts = [f"--host-record={n}.example,127.{border.net}.9.{n}" for n in (1, 2, 3)]
    server = subprocess.Popen(
        [need("dnsmasq"), "-k", "-C", "/dev/null", "--no-resolv", "--no-hosts", "--pid-file=", "-p", "5300",
         "--bind-interfaces", "-a", address, "--local=/example/", "--log-facility=-",
         *hosts, *(record.replace("NET", str(border.net)) for record in records)]
    )
    border.callback(server.wait)
    border.callback(server.kill)

    def listens():
        with socket.socket() as probe:
            return probe.connect_ex((address, 5300)) == 0

    wait_until(listens)


def srv(service, host, priority=0, weight=0):
    return f"--srv-host={service}.far.example,{host}.example,5070,{priority},{weight}"


def naptr(order, service, name):
    return f"--naptr-record=far.example,{order},0,s,{service},,{name}.far.example"


@pytest.mark.parametrize(
    "uri, records, host, port, transport",
    [
        (FAR, [naptr(1, "SIP+D2S", "a"), naptr(2, "SIP+D2T", "b"), naptr(3, "SIP+D2U", "c"), srv("a", 2),
               srv("b", 1), srv("c", 2)], 1, 5070, "tcp"),
        (FAR, [srv("_sip._udp", 2, 2), srv("_sip._udp", 1, 1), srv("_sip._tcp", 2)], 1, 5070, "udp"),
        (FAR, [srv("_sip._tcp", 1)], 1, 5070, "tcp"),
        (FAR + ";transport=TCP", [srv("_sip._udp", 2), srv("_sip._tcp", 1)], 1, 5070, "tcp"),
        (FAR + ";maddr=2.example", [], 2, 5060, "udp"),
        ("sip:someone@3.example", [], 3, 5060, "udp"),
        ("sip:someone@3.example:5070", ["--srv-host=_sip._udp.3.example,1.example,5060"], 3, 5070, "udp"),
        (FAR, [naptr(1, "SIP+D2T", "none"), "--host-record=far.example,127.NET.9.3"], 3, 5060, "tcp"),
        (FAR, ["--cname=far.example,2.example"], 2, 5060, "udp"),
    ],
)
def test_dns_names_the_address_and_the_transport(start_border, uri, records, host, port, transport):
    border = start_border()
    serve_dns(border, *records)
    target = border.peer(f"9.{host}", port)
    for method in ("ACK", "MESSAGE"):
        border.send(method, uri=uri)
        assert target.expect(method).transport == transport


@pytest.mark.parametrize("fault", ["closed", "silent", "503"])
def test_the_next_srv_target_takes_over(start_border, fault):
    border = start_border("timers.t1_ms=20")
    serve_dns(border, srv("_sip._udp", 1, 1), srv("_sip._udp", 2, 2))
    if fault != "closed":
        first = border.peer("9.1", 5070)
    second = border.peer("9.2", 5070, answers={"MESSAGE": 200})
    sent = border.send("MESSAGE", uri=FAR)
    if fault == "503":
        first.reply(first.expect("MESSAGE"), 503)
    second.expect("MESSAGE")
    border.inner.final(sent, 200)

    if fault == "silent":
        unread(first)
        border.send("MESSAGE", uri=FAR)
        second.expect("MESSAGE")
        assert not unread(first), "for a while it comes last"


def test_srv_weights_share_the_load(start_border):
    border = start_border()
    serve_dns(border, srv("_sip._udp", 1, 1, 3), srv("_sip._udp", 2, 1, 1))
    heavy, light = border.peer("9.1", 5070), border.peer("9.2", 5070)
    counts = [0, 0]

    def count_one():
        found = [bool(each.poll("ACK")) for each in (heavy, light)]
        counts[found[1]] += any(found)
        return any(found)

    for _ in range(300):
        border.send("ACK", uri=FAR)
        border.settle()
        wait_until(count_one)
    assert 20 < counts[1] < 130, "a quarter, give or take seven standard deviations"


def test_a_domain_that_dns_does_not_know_is_not_found(start_border):
    border = start_border()
    serve_dns(border)
    border.inner.final(border.send("MESSAGE", uri=FAR), 404)
    assert "far.example was not found in DNS" in border.node.log()
    own_route = f"<sip:{border.address[0]};lr>"
    border.inner.final(border.send("MESSAGE", {"Route": [own_route, "<sip:far.example;lr>"]}), 500)


def test_a_late_dns_answer_serves_the_next_request_only(start_border):
    border = start_border("timers.dns_ms=50")
    dns, target = border.peer("1.53", 5300), border.peer("9.1", 5070)
    uri = FAR + ":5070"
    border.inner.final(border.send("MESSAGE", uri=uri), 500)

    question, asker = dns.udp.recvfrom(512)
    header = question[:2] + struct.pack("!5H", 0x8180, 1, 1, 0, 0)
    record = struct.pack("!HHHIH4s", 0xC00C, 1, 1, 60, 4, socket.inet_aton(target.ip))
    dns.udp.sendto(header + question[12:question.index(b"\0", 12) + 5] + record, asker)
    border.settle()
    border.settle()  # one turn of the node's loop may read SIP before DNS
    second = border.send("MESSAGE", uri=uri)
    assert target.expect("MESSAGE")["Call-ID"] == second["Call-ID"]
