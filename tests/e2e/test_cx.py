"""Cx links, and what a faulty peer can do to them. Each cure in common/cx has its test here."""
import contextlib
import random
import socket
import struct
import time

import pytest

from support import ROOT, Node, Peer, http, wait_until
from support.diameter import APPLICATION, CER, CX, DPR, DWR, LIR, MAR, RTR, SAR, UAR
from support.diameter import Link, avps, experimental
from support.hss_bench import AKA, impi, impu

pytest_plugins = ["support.hss_bench"]


def test_the_hss_talks_only_to_configured_peers(hss):
    with pytest.raises(ConnectionError):
        hss.dial(99, "scscf.ims-a.net").greet()
    assert hss.dial(16, "stranger.ims-a.net").greet() == 3010
    assert f"refused a connection from 127.{hss.net}.1.99" in hss.node.log()
    assert "refused stranger.ims-a.net" in hss.node.log()


@pytest.mark.parametrize("values, result", [
    ({"visited": None}, 5005), ({"session": None}, 5005), ({"session": "a\0b"}, 5005), ({"kind": 9}, 5004),
    ({"public": impu("user_1") + "\0x"}, 5004), ({"unknown": 1}, 5001), ({"kind": b"\1"}, 5014),
    ({"proxy_info": b"junk"}, "x2001"), ({"proxy_info": avps(unknown=1)}, 5001), ({"unknown": b""}, 5001)])
def test_a_faulty_request_is_answered(hss, values, result):
    assert hss.icscf.uar("user_1", **values).result == result
    assert hss.icscf.uar("user_1").result == "x2001"


@pytest.mark.parametrize("inside", [avps(unknown=b""), avps(failed=avps(unknown=b""))])
@pytest.mark.parametrize("values, result", [({}, "x2001"), ({"destination_host": "elsewhere"}, 3002)])
def test_proxy_info_that_cannot_be_copied_is_left_out(hss, inside, values, result):
    answer = hss.icscf.uar("user_1", proxy_info=inside, **values)
    assert (answer.result, answer.raw("proxy_info")) == (result, None)
    assert hss.icscf.uar("user_1").result == "x2001"


@pytest.mark.parametrize("proxiable", [0, 0x40])
@pytest.mark.parametrize("command, values, result, error", [
    (LIR, {}, "x5003", 0), (LIR, {"destination_host": "elsewhere"}, 3002, 0x20), (399, {}, 3001, 0x20),
    (RTR, {"user": "a", "reason": avps(reason_code=0)}, 3001, 0x20)])
def test_an_answer_has_the_p_bit_of_its_request(hss, proxiable, command, values, result, error):
    hss.icscf.send(0x80 | proxiable, command, CX, hss.icscf.body(public=impu("user_1"), **values))
    answer = hss.icscf.expect(command)
    assert (answer.result, answer.flags) == (result, proxiable | error)


def test_a_cer_with_no_host_address_is_accepted(start_hss):
    link = start_hss().dial(13, "scscf.ims-a.net")
    link.send(0x80, CER, 0, link.origin + avps(vendor=0, product="cdp") + APPLICATION)
    assert link.expect(CER).result == 2001
    assert link.uar("user_1").result == "x2001"


def mutated(body, dice):
    """Damages values, flags and codes, and sometimes a length, which breaks the framing."""
    body = bytearray(body)
    for _ in range(dice.randint(1, 4)):
        byte = dice.choice([0, 1, 8, 12, 0x21, 0x40, 0x80, 0xFF, dice.randrange(256)])
        body[dice.randrange(len(body))] = byte
    return bytes(body)


@pytest.mark.parametrize("rounds", [150, pytest.param(1500, marks=pytest.mark.slow)])
def test_no_damaged_request_stops_the_hss(start_hss, rounds):
    hss, dice = start_hss(), random.Random(rounds)
    witness = hss.cscf("icscf")

    def connect():
        with contextlib.suppress(ConnectionError, AssertionError):  # until the HSS has let the last link go
            link = hss.cscf()
            link.lir("user_1")  # only our own answers are held back until the link has reopened
            return link

    link = connect()
    bodies = {MAR: link.body(**link.mar_values("user_2", AKA, avps(authorization=bytes(30))),
                             proxy_info=avps(origin_host="a")),
              UAR: link.body(user="a!b@ims-a.net", public=impu("user_2"), visited="x", kind=0),
              SAR: link.body(user=impi("user_2"), public="tel:+33633348273", server="sip:s", assignment=1)}
    for _ in range(rounds):
        command = dice.choice(list(bodies))
        try:
            link.send(0xC0, command, CX, mutated(bodies[command], dice))
            link.expect(command)
        except ConnectionError:
            link.connection.close()
            link = wait_until(connect, "a new link")
    assert witness.uar("user_1").result == "x2001"


def test_a_cscf_that_comes_back_loses_no_request(start_hss):
    hss = start_hss()
    for _ in range(5):
        with hss.cscf() as link:
            assert link.lir("user_1").result == "x5003"
        wait_until(lambda: not any(each["open"] for each in hss.api("GET", "status")["cx"]))


class Icscf:
    """A real I-CSCF, with the test as its two HSS front ends and as a peer network."""

    def __init__(self, stack, net, folder, wait_ms):
        self.stack, self.net, self.ip = stack, net, f"127.{net}.1.12"
        self.listeners = [stack.enter_context(socket.create_server((f"127.{net}.1.{host}", 3868)))
                          for host in (15, 17)]
        self.node = stack.enter_context(Node(
            "icscf", folder / "icscf.log", "-c", ROOT / "conf/ims-a.yaml", "--net", net,
            "--set", "hss=[{name: h0.ims-a.net, address: 127.10.1.15},"
                     " {name: h1.ims-a.net, address: 127.10.1.17}]",
            "--set", f"timers.cx_ms={wait_ms}", wait=False))
        self.peer = stack.enter_context(Peer(f"127.{net}.2.13"))

    def accept(self, number):
        return self.stack.enter_context(Link.accept(self.listeners[number], f"h{number}.ims-a.net"))

    def wait_for_links(self, count):
        wait_until(lambda: f"ims_cx_links_open {count}" in http(self.ip, "GET", "/metrics")[1])

    def message(self):
        request = self.peer.build("MESSAGE", impu("user_1"), {"From": "<sip:x@ims-b.net>;tag=1"})
        return self.peer.send(request, (self.ip, 5060))

    def assert_served_by(self, link, sent=None):
        sent = sent or self.message()
        link.answer(link.expect(LIR), experimental(5001))
        self.peer.final(sent, 404)


@pytest.fixture
def start_icscf(net, tmp_path):
    with contextlib.ExitStack() as stack:
        def start(links, wait_ms=10000):
            icscf = Icscf(stack, net, tmp_path, wait_ms)
            opened = [icscf.accept(number) for number in range(links)]
            icscf.node.wait_ready()
            icscf.wait_for_links(links)
            return icscf, *opened
        yield start


def test_a_faulty_answer_gives_an_error_and_service_goes_on(start_icscf):
    icscf, hss = start_icscf(1)
    assert hss.connection.getpeername()[0] == icscf.ip
    for body, status in [(b"", 480), (avps(result=b"\7"), 480), (avps(experimental=b"junk"), 480),
                         (avps(result=2001, server="sip:a\0b"), 480),
                         (avps(result=5012, capabilities=b"x"), 480),
                         (avps(unknown=1) + experimental(5001), 404), (avps(unknown=1, result=5012), 480)]:
        sent = icscf.message()
        hss.answer(hss.expect(LIR), body)
        icscf.peer.final(sent, status)
        icscf.assert_served_by(hss)
    assert "LIR to h0.ims-a.net failed: the answer lacks Result-Code" in icscf.node.log()


def test_no_damaged_answer_stops_a_cscf(start_icscf):
    (icscf, hss), dice = start_icscf(1), random.Random(1)
    values = [dict(session="s"), dict(result=5012), dict(origin_host="h0.ims-a.net"), dict(server="sip:s"),
              dict(experimental=avps(vendor=10415, experimental_code=5001)), dict(proxy_info=avps(result=1)),
              dict(capabilities=avps(mandatory=9)), dict(failed=avps(unknown=1)), dict(origin_realm="r")]
    for _ in range(200):
        body = b""
        for value in dice.sample(values, dice.randint(0, 6)):
            avp = avps(**value)
            head, size = avp[:4], int.from_bytes(avp[5:8], "big")
            skip = 12 if avp[4] & 0x80 else 8
            data = avp[skip:size]
            data = data if dice.random() < 0.6 else mutated(data, dice)[:dice.randint(0, 40)]
            body += head + struct.pack("!I", avp[4] << 24 | skip + len(data)) + avp[8:skip] + data
            body += bytes(-len(data) % 4)
        sent = icscf.message()
        hss.answer(hss.expect(LIR), body, bare=True, flags=dice.choice([0x40, 0x60]))
        assert icscf.peer.final(sent).status in (404, 480, 500)  # 500: a success that leads nowhere
    icscf.assert_served_by(hss)


def test_a_silent_or_busy_front_end_is_passed_over(start_icscf):
    icscf, first, second = start_icscf(2, wait_ms=1000)
    sent = icscf.message()
    first.expect(LIR)
    icscf.assert_served_by(second, sent)

    sent = icscf.message()
    second.answer(second.expect(LIR), avps(result=3004), flags=0x20)
    icscf.assert_served_by(first, sent)


def test_a_frozen_hss_gives_a_timely_error(start_icscf):
    icscf, hss = start_icscf(1, wait_ms=100)
    sent = icscf.message()
    late = hss.expect(LIR)
    icscf.peer.final(sent, 480)
    hss.answer(late)
    assert "no answer within timers.cx_ms" in icscf.node.log()
    assert "ims_cx_requests_pending 0" in http(icscf.ip, "GET", "/metrics")[1]


def test_service_returns_with_the_hss(start_icscf):
    icscf, hss = start_icscf(1)
    sent = icscf.message()
    hss.expect(LIR)
    hss.connection.close()
    icscf.peer.final(sent, 480)
    assert http(icscf.ip, "GET", "/health")[0] == 503

    hss = icscf.accept(0)
    for _ in range(3):  # RFC 3539 3.4.1
        hss.expect(DWR)
    icscf.wait_for_links(1)
    icscf.assert_served_by(hss)
    assert http(icscf.ip, "GET", "/health")[0] == 200


@pytest.mark.slow
def test_a_cscf_reconnects_after_an_orderly_restart(start_icscf):
    icscf, hss = start_icscf(1)
    hss.send(0x80, DPR, 0, hss.origin + avps(disconnect_cause=0))
    assert hss.expect(DPR).result == 2001
    hss.connection.close()
    icscf.wait_for_links(0)
    hss = icscf.accept(0)
    icscf.wait_for_links(1)
    icscf.assert_served_by(hss)


@pytest.mark.slow
def test_a_cscf_that_is_turned_away_slows_down_and_says_so(start_icscf):
    icscf, hss = start_icscf(1)
    hss.connection.close()
    began = time.monotonic()
    for _ in range(25):
        icscf.listeners[0].accept()[0].close()
    assert time.monotonic() - began > 1
    assert "whether it admits this node" in icscf.node.log()


@pytest.mark.slow
def test_requests_in_flight_have_a_cap(start_icscf):
    icscf, hss = start_icscf(1, wait_ms=25000)
    for _ in range(2048):
        last = icscf.message()
        request = hss.expect(LIR)
    icscf.peer.final(icscf.message(), 480)
    assert "too many requests are in flight" in icscf.node.log()
    hss.answer(request, experimental(5001))
    icscf.peer.final(last, 404)
    icscf.assert_served_by(hss)
