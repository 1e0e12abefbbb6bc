"""The mechanics of RFC 3261 section 16 that all SIP nodes share, and the cures for the SIP stack's faults."""
import contextlib
import random
import signal
import socket

import pytest

from support import SDP, Message, param, wait_until

FAST = "timers.t1_ms=10"


def test_lines_and_bodies_pass_byte_for_byte(start_border):
    border = start_border()
    odd = (
        b"x-odd  :\t a ,\r\n b\r\nDate: yesterday\r\nk: 100rel,path\r\nk: timer\r\n"
        b"Reply-To: <sip:%2B1@x>\r\nc: application/octet-stream\r\n"
    )
    body = bytes(range(256))
    head = bytes(border.build("WHATEVER", {"Content-Length": len(body)}))
    border.inner.send(head[:-2] + odd + b"\r\n" + body, border.address)
    arrived = border.outer.udp.recv(65536)
    assert arrived.endswith(odd + b"\r\n" + body)
    assert b"Max-Forwards: 69\r\n" in arrived


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_cancel_ends_both_transactions(start_border, transport):
    border = start_border(transport=transport)
    sent = border.send("INVITE", body=SDP)
    invite = border.outer.expect("INVITE")
    border.inner.final(border.cancel(sent, headers={"Reason": "Q.850;cause=16"}), 200)
    border.settle()
    assert not border.outer.poll("CANCEL"), "RFC 3261 9.1: not before a provisional response"

    border.outer.reply(invite, 180)
    cancel = border.outer.expect("CANCEL")
    assert (cancel.branch, cancel.transport, cancel["Reason"]) == (invite.branch, transport, "Q.850;cause=16")
    border.outer.reply(cancel, 200)
    border.outer.reply(invite, 487)
    assert border.outer.expect("ACK").branch == invite.branch
    border.inner.final(sent, 487)
    assert border.metric("ims_sip_transactions_kept") == 0


def test_a_cancel_from_elsewhere_is_ignored(start_border):
    border = start_border()
    sent = border.send("INVITE", body=SDP)
    invite = border.outer.expect("INVITE")
    border.outer.reply(invite, 180)
    border.inner.expect(180)
    stranger = border.peer("9.9")
    stranger.final(border.cancel(sent, stranger), 481)
    border.settle()
    assert not border.outer.poll("CANCEL")


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_every_2xx_passes_the_procedures(start_border, transport):
    border = start_border("peers.ims-b.trusted=false", transport=transport)
    border.send("INVITE", body=SDP)
    invite = border.outer.expect("INVITE")
    for tag in ("one", "two", "three"):
        border.outer.reply(
            invite, 200, {"To": f"{invite['To']};tag={tag}", "P-Asserted-Identity": "<sip:x@y>"}
        )
        answer = border.inner.expect(200)
        assert param(answer["To"], "tag") == tag and "P-Asserted-Identity" not in answer


def test_a_repeated_request_is_forwarded_once_and_answered_each_time(start_border):
    border = start_border()
    sent = border.send("MESSAGE")
    arrived = border.outer.expect("MESSAGE")
    border.inner.send(sent, border.address)
    border.outer.reply(arrived, 200)
    first = border.inner.udp.recv(65536)
    border.inner.send(sent, border.address)
    assert first.startswith(b"SIP/2.0 200") and border.inner.udp.recv(65536) == first
    assert border.metric("ims_sip_requests_total") == 1


def test_a_late_repeat_of_an_invite_is_no_new_call(start_border):
    border = start_border("timers.t1_ms=100")
    caller, _ = border.call_out()
    assert not border.outer.poll("INVITE", timeout=0.4), "T4 passes"
    border.inner.send(caller.invite, border.address)
    border.settle()
    assert not border.outer.poll("INVITE")


def test_a_slow_request_gets_100(start_border):
    border = start_border(FAST)
    border.send("MESSAGE")
    assert border.inner.expect(100).method == "MESSAGE"


def test_a_stray_response_goes_nowhere(start_border):
    border = start_border()
    forged = border.build("INVITE")
    forged["Via"] = [f"SIP/2.0/UDP {border.address[0]};branch=z9hG4bKforged", forged["Via"]]
    border.outer.send(
        Message("SIP/2.0 200 OK", {name: forged.lines(name) for name, _ in forged.headers}), border.address
    )
    border.settle()
    assert not border.inner.poll(200)


def test_a_plain_18x_gains_no_rseq(start_border):
    border = start_border()
    border.send("INVITE", {"Require": "100rel"}, SDP)
    border.outer.reply(border.outer.expect("INVITE"), 180)
    assert "RSeq" not in border.inner.expect(180)


@pytest.mark.parametrize(
    "headers, status, reason",
    [
        ({"Subject": ["one", "two"]}, 400, "Subject may stand only once"),
        ({"Max-Forwards": [70, 70]}, 400, "Max-Forwards may stand only once"),
        ({"Route": "<sip:broken"}, 400, "Route header is malformed"),
        ({"Record-Route": "<sip:a;lr>, <sip:broken"}, 400, "Record-Route header is malformed"),
        ({"Record-Route": ", ".join(["<sip:a;lr>"] * 300)}, 513, "limits.headers"),
        ({"Max-Forwards": 0}, 483, "Max-Forwards is used up"),
        ({"Proxy-Require": "teleport"}, 420, "teleport"),
        ({"X-Many": ["1"] * 300}, 513, "limits.headers"),
    ],
)
def test_a_bad_request_is_refused_with_its_reason(start_border, headers, status, reason):
    border = start_border()
    border.inner.final(border.send("MESSAGE", headers), status)
    assert reason in border.node.log()
    assert not border.outer.poll("MESSAGE")


@pytest.mark.parametrize(
    "old, new, status, reason",
    [
        (b"Call-ID:", b"X-Call:", 400, "Missing Via, From, To, Call-ID or CSeq"),
        (b"CSeq: 1", b"CSeq: one", 400, "Bad CSeq Header"),
        (b"1 INVITE", b"1 BYE", 400, "CSeq Method"),
        (b"Content-Length: 0", b"Content-Length: 9", 400, "Body Shorter Than Content-Length"),
        (b"SIP/2.0/UDP", b"SIP/2.0/TCP", 400, "Via Names Another Transport"),
        (b" SIP/2.0\r", b" SIP/3.0\r", 505, "not SIP/2.0"),
        (b";tag=", b";gat=", 400, "From has no tag"),
    ],
)
def test_a_broken_request_is_told_what_is_wrong(start_border, old, new, status, reason):
    border = start_border()
    border.inner.send(bytes(border.build("INVITE")).replace(old, new), border.address)
    assert border.inner.udp.recv(65536).startswith(b"SIP/2.0 %d " % status)
    assert reason in border.node.log()
    assert not border.outer.poll("INVITE")


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_extension_methods_pass(start_border, transport):
    border = start_border(transport=transport)
    for method in "PING", "SERVICE", "CHECK", "A", "INVITED", "KDMQ":
        sent = border.send(method)
        border.outer.reply(border.outer.expect(method), 501)
        border.inner.final(sent, 501)


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_an_empty_line_before_a_message_is_ignored(start_border, transport):
    border = start_border(transport=transport)
    border.inner.send(b"\r\n" + bytes(border.build("MESSAGE")), border.address)
    border.outer.expect("MESSAGE")


def test_empty_lines_between_messages_on_a_connection_are_ignored(start_border):
    border = start_border(transport="tcp")
    border.inner.send(b"\r\n\r\n".join(bytes(border.build("MESSAGE")) for _ in range(3)), border.address)
    for _ in range(3):
        border.outer.expect("MESSAGE")


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_a_nul_is_refused_in_a_header_and_passes_in_a_body(start_border, transport):
    border = start_border(transport=transport)
    border.send("MESSAGE", body=b"a\0b")
    assert border.outer.expect("MESSAGE").body == b"a\0b"
    border.inner.final(border.send("MESSAGE", {"Xy": "a\0b"}), 400)


def test_a_datagram_gains_the_content_length_that_a_connection_needs(start_border):
    border = start_border("peers.ims-b.entry_points=sip:127.10.2.14;transport=tcp")
    request = bytes(border.build("MESSAGE", body="hello")).replace(b"Content-Length: 5\r\n", b"")
    border.inner.send(request, border.address)
    assert border.outer.expect("MESSAGE")["Content-Length"] == "5"


def test_the_top_via_says_where_a_request_came_from(start_border):
    border = start_border()
    border.send("MESSAGE")
    via = border.outer.expect("MESSAGE").values("Via")[1]
    assert (param(via, "received"), param(via, "rport")) == (border.inner.ip, str(border.inner.port))


def test_a_response_with_a_repeated_header_is_relayed(start_border):
    border = start_border()
    sent = border.send("MESSAGE")
    border.outer.reply(border.outer.expect("MESSAGE"), 200, {"Server": ["one", "two"]})
    assert border.inner.final(sent, 200).lines("Server") == ["one"]


def test_a_loop_is_refused_and_a_spiral_is_not(start_border):
    border = start_border()
    first = border.send("MESSAGE")
    vias = border.outer.expect("MESSAGE").values("Via")
    again = {"Call-ID": first["Call-ID"], "From": first["From"]}
    border.inner.final(border.send("MESSAGE", {**again, "Via": [border.inner.via(), *vias]}), 482)
    border.send("MESSAGE", {**again, "Via": [border.inner.via(), *vias]}, uri="sip:other@ims-b.net")
    assert border.outer.expect("MESSAGE").uri == "sip:other@ims-b.net"


@pytest.mark.parametrize("listen, transport", [(True, "tcp"), (False, "udp")])
def test_a_large_request_tries_tcp_first(start_border, listen, transport):
    border = start_border(listen=listen)
    border.send("MESSAGE", body="x" * 2000)
    arrived = border.outer.expect("MESSAGE")
    assert arrived.transport == transport and arrived["Via"].startswith(f"SIP/2.0/{transport.upper()} ")


def test_a_large_ack_is_not_lost(start_border):
    border = start_border(listen=False)
    caller, _ = border.call_out()
    caller.send("ACK", body="x" * 2000)
    assert len(border.outer.expect("ACK").body) == 2000


@pytest.mark.parametrize("transport, size", [("udp", 5000), ("tcp", 5000), ("tcp", 70000)])
def test_a_message_over_the_limit_gets_413(start_border, transport, size):
    border = start_border("limits.message_bytes=4000", transport=transport)
    border.inner.final(border.send("MESSAGE", body="x" * size), 413)


def test_other_protocols_on_the_sip_port_do_no_harm(start_border):
    border = start_border()
    chance = random.Random(1)
    for first in (0x00, 0x01, 0x16, 0x80, 0xF8, 0xFF):
        for size in (0, 1, 3, 19, 27, 500):
            for transport in ("udp", "tcp"):
                with contextlib.suppress(OSError):
                    border.peer("9.9").send(
                        bytes([first]) + chance.randbytes(size), border.address, transport
                    )
    border.settle()


@pytest.mark.parametrize("method, status", [("INVITE", 408), ("MESSAGE", 504)])
def test_silence_ends_in_an_error(start_border, method, status):
    border = start_border(FAST)
    border.inner.final(border.send(method), status)
    assert "did not answer in time" in border.node.log()


def test_endless_ringing_is_cancelled(start_border):
    border = start_border("timers.ringing_s=1")
    sent = border.send("INVITE", body=SDP)
    invite = border.outer.expect("INVITE")
    border.outer.reply(invite, 180)
    assert "cause=408" in border.outer.expect("CANCEL")["Reason"]
    border.outer.reply(invite, 487)
    border.inner.final(sent, 487)


def test_a_503_is_not_passed_on_but_its_retry_after_is(start_border):
    border = start_border()
    sent = border.send("MESSAGE")
    border.outer.reply(border.outer.expect("MESSAGE"), 503, {"Retry-After": 7})
    assert border.inner.final(sent, 500)["Retry-After"] == "7"


def test_a_silent_dns_server_gives_a_timely_error(start_border):
    border = start_border("timers.dns_ms=100")
    border.peer("1.53", 5300)
    border.inner.final(border.send("MESSAGE", uri="sip:someone@far.example"), 500)
    assert "was not resolved in time" in border.node.log()


def test_responses_ignore_a_via_that_points_elsewhere(start_border):
    border = start_border()
    victim, stranger = border.peer("9.8"), border.peer("9.9")
    request = stranger.build("REGISTER", "sip:ims-a.net")
    request["Via"] = f"SIP/2.0/UDP {victim.address};branch=z9hG4bKx;maddr={victim.ip};received={victim.ip}"
    stranger.ask(request, border.address, 403)
    assert not victim.poll(403)


def test_new_work_is_shed_at_the_cap_and_calls_go_on(start_border):
    border = start_border("limits.transactions=3")
    caller, callee = border.call_out()
    waiting = [border.send("MESSAGE") for _ in range(2)]
    assert "Retry-After" in border.inner.final(border.send("MESSAGE"), 503)
    caller.hang_up(callee)
    for sent in waiting:
        border.outer.reply(border.outer.expect("MESSAGE"), 200)
        border.inner.final(sent, 200)
    border.send("MESSAGE")
    border.outer.expect("MESSAGE")


def test_a_node_that_keeps_falling_behind_sheds_and_recovers(start_border):
    border = start_border("timers.t1_ms=1500")

    def is_shed_after_a_stall():
        border.node.process.send_signal(signal.SIGSTOP)
        flood = [
            border.send("OPTIONS", {"Route": None}, "x" * 600, f"sip:{border.address[0]}") for _ in range(80)
        ]
        border.inner.poll(503, timeout=0.31)  # the stall
        border.node.process.send_signal(signal.SIGCONT)
        border.inner.final(flood[-1], 200)
        shed = border.inner.poll(503)
        border.inner.inbox.clear()
        return shed

    assert not is_shed_after_a_stall()
    assert "Retry-After" in wait_until(is_shed_after_a_stall)


def test_half_open_and_surplus_connections_hold_nothing_up(start_border):
    border = start_border("limits.connections=1")
    with contextlib.ExitStack() as stack:
        for _ in range(80):
            slow = stack.enter_context(
                socket.create_connection(border.address, 20, (f"127.{border.net}.9.9", 0))
            )
            with contextlib.suppress(OSError):
                slow.sendall(b"INVITE sip:x SIP/2.0\r\nVia: SIP/")
        wait_until(lambda: "limits.connections" in border.node.log())
        border.inner.send(border.build("MESSAGE", {"Via": border.inner.via("tcp")}), border.address, "tcp")
        border.outer.expect("MESSAGE")


def test_a_connection_that_never_speaks_is_closed_when_idle(start_border):
    border = start_border("timers.idle_s=1")
    assert border.inner.connection(border.address).recv(1) == b""


def test_mutated_messages_do_not_stop_the_node(start_border):
    border = start_border(FAST, border="hiding")
    chance = random.Random(1)
    _, callee = border.call_out({"Record-Route": f"<sip:{border.inner.address};lr>"})
    stranger = border.peer("2.13")
    for count in range(600):
        data = bytearray(bytes(callee.build(chance.choice(["BYE", "INVITE", "ACK", "CANCEL"]), body=SDP)))
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(data))
            data[at:at + chance.randint(0, 6)] = chance.choice(
                [b"", b",", b";", b"<", b'"', b"\0", b"\r\n", b"%"]
            )
        stranger.send(bytes(data), border.address)
        if count % 20 == 0:
            border.settle()
    border.settle()
    wait_until(lambda: border.metric("ims_sip_transactions_kept") == 0)
