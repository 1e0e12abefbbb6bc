"""The capture that a lab makes of itself, as tshark reads it."""
import collections
import contextlib
import select
import signal
import socket
import subprocess

import pytest

from support import PATIENCE, imslab_json, need, need_root, run

DNS = ("-d", "udp.port==5300,dns")
CHECKSUMS = [f"-o{protocol}.check_checksum:TRUE" for protocol in ("ip", "udp", "tcp")]


def traffic(lab):
    """Cx, ENUM, UDP and TCP, keep-alives, messages that share a segment or span several, a retransmission."""
    caller, callee = lab.phone("user_1", "a", auth="aka"), lab.phone("user_2", "b", transport="tcp")
    callee.send(b"\r\n\r\n", callee.pcscf)
    mine, theirs = caller.call(callee, "tel:+44744459384")
    mine.hang_up(theirs)
    caller.message(callee, "long " * 4000)
    pair = [callee.build("MESSAGE", caller.impu, body=text) for text in ("one", "two")]
    callee.send(b"".join(map(bytes, pair)), callee.pcscf)
    for _ in pair:
        caller.reply(caller.expect("MESSAGE"), 200)
    for sent in pair:
        callee.final(sent, 200)
    repeated = caller.request("MESSAGE", "sip:nobody@ims-b.net", body="again")
    caller.final(repeated, 404)
    caller.udp.sendto(bytes(repeated), caller.pcscf)
    assert select.select([caller.udp], [], [], PATIENCE)[0]
    return mine.invite, repeated


def messages(pcap, *options):
    """How often each message was seen between each two addresses."""
    fields = ["ip.src", "ip.dst", "sip.Call-ID", "sip.CSeq", "diameter.hopbyhopid", "dns.id"]
    wanted = "(sip || dns || diameter.applicationId == 16777216) && !icmp"
    lines = run(
        need("tshark"),
        "-n",
        "-r",
        pcap,
        *DNS,
        *options,
        "-Y",
        wanted,
        "-Tfields",
        "-Eaggregator=|",
        *(f"-e{field}" for field in fields),
    ).stdout.splitlines()
    seen = collections.Counter()
    for source, destination, *columns in (line.split("\t") for line in lines):
        for identity in zip(*(column.split("|") for column in columns if column)):
            seen[source, destination, *identity] += 1
    return seen


def test_tshark_reads_all_of_it_with_the_rules_that_acted(lab):
    invite, repeated = traffic(lab)
    fields = [
        "frame.protocols",
        "ip.src",
        "ip.dst",
        "sip.Call-ID",
        "sip.Method",
        "frame.comment",
        "_ws.expert.severity",
        "_ws.malformed",
    ]
    lines = run(
        need("tshark"),
        "-n",
        "-r",
        lab.capture(),
        *DNS,
        *CHECKSUMS,
        "-Tfields",
        *(f"-e{field}" for field in fields),
    ).stdout.splitlines()
    frames = [dict(zip(fields, line.split("\t"))) for line in lines]
    warning = 0x600000
    for frame in frames:
        assert not frame["_ws.malformed"], frame
        assert all(int(level) < warning for level in frame["_ws.expert.severity"].split(",") if level), frame
    assert {"sip", "diameter", "dns"} <= {
        name for frame in frames for name in frame["frame.protocols"].split(":")
    }

    hops = [
        frame
        for frame in frames
        if (frame["sip.Call-ID"], frame["sip.Method"]) == (invite["Call-ID"], "INVITE")
    ]
    path = [
        lab.ip(200),
        lab.ip("pcscf"),
        lab.ip("scscf"),
        lab.ip("icscf", "b"),
        lab.ip("scscf", "b"),
        lab.ip("pcscf", "b"),
        lab.ip(200, "b"),
    ]
    assert list(dict.fromkeys((hop["ip.src"], hop["ip.dst"]) for hop in hops)) == list(zip(path, path[1:]))
    assert {hop["ip.src"] for hop in hops if "scscf.orig-ioi" in hop["frame.comment"]} == {lab.ip("scscf")}
    assert (
        sum(
            frame["sip.Call-ID"] == repeated["Call-ID"] and frame["ip.src"] == lab.ip(200) for frame in frames
        )
        == 2
    )


@contextlib.contextmanager
def sniffer(net, pcap):
    """Captures that net on loopback. Markers prove that the capture has begun, and that it is complete."""
    marker = (f"127.{net}.0.2", 9)
    command = [
        need("tshark"),
        "-n",
        "-l",
        "-i",
        "lo",
        "-B",
        "64",
        "-f",
        f"net 127.{net}.0.0/16",
        "-w",
        pcap,
        "-P",
        "-Tfields",
        "-eudp.payload",
    ]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, bufsize=0
    ) as tshark, socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:

        def mark(text):
            printed = b""
            for _ in range(PATIENCE * 10):
                sender.sendto(text, marker)
                while select.select([tshark.stdout], [], [], 0.1)[0] and (
                    more := tshark.stdout.read(1 << 16)
                ):
                    printed += more
                if text.hex().encode() in printed:
                    return
            raise AssertionError("tshark captures nothing")

        sender.bind(marker)
        try:
            mark(b"the beginning")
            yield
            mark(b"the very end")
        finally:
            tshark.send_signal(signal.SIGINT)


@pytest.mark.slow
def test_the_mirror_agrees_with_the_wire(net, start_lab, tmp_path):
    need_root()
    with sniffer(net, tmp_path / "wire.pcapng"):
        lab = start_lab(net=net)
        traffic(lab)
        lab.stop()
    mirrored = messages(lab.pcap)
    assert len(mirrored) > 100 and mirrored == messages(tmp_path / "wire.pcapng")


def test_a_collector_that_cannot_run_for_a_while_loses_nothing(lab):
    caller, callee = lab.phone("user_1", "a"), lab.phone("user_1", "b")
    lab.process.send_signal(signal.SIGSTOP)
    for number in range(100):
        caller.message(callee, str(number))
    lab.process.send_signal(signal.SIGCONT)
    hops = [
        message["status"]
        for message in imslab_json("show", lab.capture())["messages"]
        if message["protocol"] == "sip" and message["cseq"] == "1 MESSAGE"
    ]
    assert hops == ([0] * 6 + [200] * 6) * 100
