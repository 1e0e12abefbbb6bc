#!/usr/bin/env python3
"""Times `imslab show` against `tshark -Y sip` on a generated capture, and on one ten times its size."""

import argparse
import os
import pathlib
import subprocess
import sys
import tempfile

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))
from support import BIN, packets  # noqa: E402

PATH = [f"198.51.100.{host}" for host in (101, 11, 13, 22, 23, 21, 102)]
SDP = ("v=0\r\no=- 1 1 IN IP4 198.51.100.101\r\ns=-\r\nc=IN IP4 198.51.100.101\r\nt=0 0\r\n"
       "m=audio 4000 RTP/AVP 0 8\r\na=rtpmap:0 PCMU/8000\r\na=rtpmap:8 PCMA/8000\r\na=sendrecv\r\n")
CALL = [("INVITE", 1, None), ("INVITE", 1, "180 Ringing"), ("INVITE", 1, "200 OK"), ("ACK", 1, None),
        ("BYE", 2, None), ("BYE", 2, "200 OK")]
PLACEHOLDER = b"@@@@@@@@"


def frame_of(method, cseq, status, hop):
    call = PLACEHOLDER.decode()
    body = SDP if method == "INVITE" and status != "180 Ringing" else ""
    lines = [f"SIP/2.0 {status}" if status else f"{method} sip:bob@b.example SIP/2.0",
             *(f"Via: SIP/2.0/UDP {PATH[at]};branch=z9hG4bK{call}{method}{at}" for at in range(hop, -1, -1)),
             *(f"Record-Route: <sip:{PATH[at]};lr>" for at in range(hop, 0, -1) if method == "INVITE"),
             f"From: <sip:alice@a.example>;tag={call}",
             "To: <sip:bob@b.example>" + (";tag=2" if status or method != "INVITE" else ""),
             f"Call-ID: {call}", f"CSeq: {cseq} {method}", f"Contact: <sip:alice@{PATH[0]}>",
             *([f"P-Charging-Vector: icid-value={call};orig-ioi=a.example",
                "P-Asserted-Identity: <sip:alice@a.example>, <tel:+15550100>"] if 0 < hop < 5 else []),
             *(["Content-Type: application/sdp"] if body else []), f"Content-Length: {len(body)}", "", body]
    ends = (PATH[hop + 1], PATH[hop]) if status else (PATH[hop], PATH[hop + 1])
    return bytes(12) + b"\x08\0" + packets.datagram("\r\n".join(lines).encode(), *ends)


def write_capture(path, count):
    """Calls over six hops, each with a Call-ID of its own."""
    hops = range(len(PATH) - 1)
    frames = [frame_of(*step, hop) for step in CALL for hop in (reversed(hops) if step[2] else hops)]
    with open(path, "wb") as file:
        file.write(packets.pcap_header(packets.ETHERNET))
        for number in range(count):
            call, at = divmod(number, len(frames))
            file.write(packets.pcap_record(frames[at].replace(PLACEHOLDER, b"%08d" % call), number * 300))


def cpu_seconds(command, count):
    """Of a command that must print a line for each message."""
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        output.seek(0)
        if status or sum(1 for _ in output) < count:
            sys.exit(f"{command[0]} did not show all {count} messages")
    return usage.ru_utime + usage.ru_stime


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--messages", type=int, default=100_000)
    count = parser.parse_args().messages
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder, "calls.pcap")
        write_capture(path, count)
        tshark = cpu_seconds(["tshark", "-n", "-r", path, "-Y", "sip"], count)
        ours = sorted(cpu_seconds([BIN / "imslab", "show", path], count) for _ in range(3))[1]
        write_capture(path, 10 * count)
        large = sorted(cpu_seconds([BIN / "imslab", "show", path], 10 * count) for _ in range(3))[1]
    print(f"{count:,} messages: tshark {tshark:.2f} s of CPU, imslab show {ours:.2f} s: "
          f"{tshark / ours:.1f} times as fast")
    print(f"{10 * count:,} messages: imslab show {large:.2f} s: {large / ours:.1f} times as long")


if __name__ == "__main__":
    main()
