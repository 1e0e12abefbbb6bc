"""tshark reads what the lab writes, and sees on the wire what the mirror says."""
import collections
import signal
import socket
import subprocess

import pytest

from support import PATIENCE, imslab, need, need_root, run, wait_until

DECODE = ["-n", "-d", "udp.port==5300,dns"]


def rows(capture, display_filter, *fields, status=0):
    columns = [f"-e{field}" for field in fields]
    output = run(need("tshark"), *DECODE, "-r", capture, "-Y", display_filter, "-Tfields", *columns, status=status)
    return [line.split("\t") for line in output.stdout.splitlines()]


def test_nothing_in_a_run_is_malformed(tmp_path):
    imslab("run", "186011-v1", "TD_IMS_CALL_0024", "TD_IMS_REG_0005", "--net=auto", "--out", tmp_path)
    merged = tmp_path / "all.pcap"
    run(need("mergecap"), "-w", merged, *tmp_path.glob("*.pcapng"))
    packets = rows(merged, "udp || tcp.len > 0", "frame.protocols", "_ws.malformed", "_ws.expert.severity",
                   "diameter.cmd.code", "_ws.expert.message")
    error = str(0x800000)
    assert not [packet for packet in packets if packet[1] or error in packet[2]]
    assert not [packet for packet in packets if not {"sip", "diameter", "dns"} & set(packet[0].split(":"))]
    assert {"300", "301", "302", "303", "304"} <= {packet[3] for packet in packets}
    assert any("dns" in packet[0] for packet in packets)


def traffic(capture, net):
    """Each datagram, and each direction of each connection as one stream."""
    datagrams, streams = collections.Counter(), collections.defaultdict(str)
    wanted = (f"ip.src == 127.{net}.0.0/16 && !icmp && !tcp.analysis.retransmission && !(udp.port == 9)"
              ' && !(udp.payload == "TEST")'  # sofia-sip sends itself this as it binds
              " && (udp.port in {5060, 5300} || (tcp.port in {5060, 3868} && tcp.len > 0))")
    fields = ["ip.src", "ip.dst", "udp.port", "tcp.port", "udp.payload", "tcp.payload"]
    for source, destination, udp, tcp, datagram, segment in rows(capture, wanted, *fields):
        if udp:
            datagrams[source, destination, udp, datagram] += 1
        else:
            streams[source, destination, tcp] += segment
    return datagrams, dict(streams)


@pytest.mark.slow
def test_the_mirror_agrees_with_the_wire(start_lab, net, tmp_path):
    need_root()
    wire = tmp_path / "wire.pcapng"
    command = [need("tshark"), "-n", "-q", "-i", "lo", "-B", "32", "-a", "duration:120", "-w", wire,
               "-f", f"net 127.{net}.0.0/16 and (port 5060 or port 5300 or port 3868 or port 9)"]

    def mark(text):
        """Returns once a datagram sent now is in the file, and with it all before."""
        def is_captured():
            with socket.socket(type=socket.SOCK_DGRAM) as marker:
                marker.sendto(text, (f"127.{net}.9.9", 9))
            return wire.exists() and text in wire.read_bytes()
        wait_until(is_captured)

    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as sniffer:
        try:
            mark(b"the beginning")
            lab = start_lab("--border=hiding", net=net)
            alice, bob = lab.phone("user_1", "a", auth="aka"), lab.phone("user_2", "b", transport="tcp")
            caller, callee = alice.call(bob, "tel:+44744459384")
            callee.hang_up(caller)
            alice.message(bob, "x" * 3000)
            mirror = traffic(lab.capture(), net)
            mark(b"the end")
        finally:
            sniffer.send_signal(signal.SIGINT)
            sniffer.wait(PATIENCE)

    real = traffic(wire, net)
    assert len(real[0]) > 30 and len(real[1]) > 10
    assert mirror[0] == real[0]
    assert mirror[1] == real[1]
