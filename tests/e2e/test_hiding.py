"""Topology hiding: at one IBCF, and on the NNI of the whole lab."""
import contextlib
import re

import pytest

from support import SDP, Call, uri_of
from support.border import Border


@pytest.fixture
def start(net, tmp_path):
    with contextlib.ExitStack() as stack:
        yield lambda *settings: stack.enter_context(Border(net, tmp_path, *settings, border="hiding"))


def inner_routes(border):
    return [
        f"<sip:127.{border.net}.1.13:5060;lr>",
        "<sip:as-1.ims-a.net;lr>;x=1",
        f"<sip:127.{border.net}.1.11;lr>",
    ]


def assert_hidden(message, net, side="1", domain="ims-a.net"):
    head = bytes(message).partition(b"\r\n\r\n")[0].decode()
    inner = (
        rf"127\.{net}\.{side}\.(11|12|13|15|21)\b|(pcscf|icscf|scscf|hss|as-\d|ccf|ecf)\.{re.escape(domain)}"
    )
    assert not re.search(inner, head), head


def test_the_callee_reaches_hidden_nodes_in_order(start):
    border = start()
    caller, callee = border.call_out({"Record-Route": inner_routes(border)})
    assert_hidden(callee.invite, border.net)
    assert len(callee.invite.values("Record-Route")) == 2, "three neighbours are one token"
    assert caller.answer.values("Record-Route")[1:] == inner_routes(border)
    stamp = f"={border.inner.port};received={border.inner.ip}"
    assert caller.answer.values("Via") == [caller.invite["Via"] + stamp]

    bye = callee.hang_up(caller)
    assert bye.values("Route") == inner_routes(border) and bye.uri == uri_of(border.inner.contact)


def test_the_caller_reaches_hidden_nodes_in_order(start):
    border = start()
    sent = border.outer.send(
        border.outer.build("INVITE", "sip:user_1_pub@ims-a.net", body=SDP), border.address
    )
    invite = border.icscf.expect("INVITE")
    border.icscf.reply(
        invite,
        200,
        {
            "Record-Route": inner_routes(border)[::-1] + invite.values("Record-Route"),
            "Warning": '399 as-1.ims-a.net "hello"',
        },
    )
    answer = border.outer.final(sent, 200)
    assert_hidden(answer, border.net)
    Call(border.outer, sent, answer, border.address).send("ACK")
    assert border.inner.expect("ACK").values("Route") == inner_routes(border)


def test_cancel_and_ack_of_a_failed_invite_are_hidden(start):
    border = start()
    sent = border.send("INVITE", {"Record-Route": inner_routes(border)}, SDP)
    invite = border.outer.expect("INVITE")
    border.outer.reply(invite, 180)
    border.cancel(sent)
    assert_hidden(border.outer.expect("CANCEL"), border.net)
    border.outer.reply(invite, 487)
    assert_hidden(border.outer.expect("ACK"), border.net)
    assert border.inner.final(sent, 487)["From"] == sent["From"]


def flipped(text):
    return re.sub(
        r"(sip:|z9hG4bK)([a-z2-7]{30})(.)", lambda m: m[1] + m[2] + ("b" if m[3] == "a" else "a"), text
    )


def test_a_changed_token_is_refused_and_a_foreign_one_passes(start):
    border = start()
    _, callee = border.call_out({"Record-Route": inner_routes(border)})
    border.outer.final(callee.send("BYE", {"Route": [flipped(each) for each in callee.route]}), 403)
    assert "Route has a token that this IBCF did not make" in border.node.log()

    foreign = "SIP/2.0/UDP ims-b.net;branch=z9hG4bKabc;tokenized-by=ims-b.net"
    callee.send("BYE", {"Via": [border.outer.via(), foreign]})
    assert border.inner.expect("BYE").values("Via")[-1] == foreign


def test_a_response_with_a_changed_token_is_dropped(start):
    border = start()
    sent = border.send("INVITE", body=SDP)
    invite = border.outer.expect("INVITE")
    border.outer.reply(invite, 183, {"Via": [flipped(via) for via in invite.values("Via")]})
    border.outer.reply(invite, 486)
    border.inner.final(sent, 486)
    assert not border.inner.poll(183)


@pytest.mark.parametrize("survives", [True, False])
def test_tokens_survive_a_restart_if_the_key_is_configured(start, survives):
    border = start() if survives else start("ibcf={name: ibcf.ims-a.net, address: 127.10.1.14}")
    caller, callee = border.call_out({"Record-Route": inner_routes(border)})
    border.node.kill()
    border.start()
    if survives:
        callee.hang_up(caller)
    else:
        border.outer.final(callee.send("BYE"), 403)


def test_no_inner_node_shows_on_the_nni(start_lab):
    lab = start_lab("--border", "hiding")
    home, away, roamer = (
        lab.phone("user_1", "a"),
        lab.phone("user_2", "b"),
        lab.phone("user_3", "b", visits="a"),
    )
    for one, other in [(home, away), (away, home), (home, roamer), (roamer, home), (away, roamer)]:
        one.message(other)
        caller, callee = one.call(other)
        caller.hang_up(callee)
        caller, callee = one.call(other)
        callee.hang_up(caller)
    roamer.final(roamer.request("SUBSCRIBE", roamer.impu, {"Event": "reg", "Expires": 600}), 200)
    roamer.expect("NOTIFY")
    lab.imslab("deregister", roamer.impu)
    roamer.expect(lambda message: message.method == "NOTIFY" and "terminated" in message.text)

    a, b = (f"127.{lab.net}.{side}.0/24" for side in (1, 2))
    rows = lab.tshark(
        f"sip && ip.addr == {a} && ip.addr == {b}", "ip.src", "ip.dst", "sip.Request-Line", "sip.msg_hdr"
    )
    assert {address for row in rows for address in row[:2]} == {lab.ip("ibcf", "a"), lab.ip("ibcf", "b")}
    assert {row[2].split(" ")[0] for row in rows} >= {
        "REGISTER",
        "SUBSCRIBE",
        "NOTIFY",
        "MESSAGE",
        "INVITE",
        "ACK",
        "BYE",
    }
    for row in rows:
        head = (row[2] + row[3].partition(r"\r\n\r\n")[0]).encode()
        assert_hidden(head, lab.net)
        assert_hidden(head, lab.net, "2", "ims-b.net")
