"""tshark reads what a run writes."""
from support import imslab, need, run

DECODE = ["-n", "-d", "udp.port==5300,dns"]


def rows(capture, display_filter, *fields):
    columns = [f"-e{field}" for field in fields]
    output = run(need("tshark"), *DECODE, "-r", capture, "-Y", display_filter, "-Tfields", *columns)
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
