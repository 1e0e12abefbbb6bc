"""First inputs for each fuzz target, made from the project's own files and from a run of some cases."""

import collections
import ipaddress
import re
import struct

from support import ROOT, imslab, packets

# Between them: every way to register, calls, ENUM, hiding, roaming, application servers, presence and MSRP.
CASES = ["TD_IMS_0001", "TD_IMS_0002", "TD_IMS_0005", "TD_IMS_0016", "TD_IMS_0022", "TD_IMS_0027",
         "TD_IMS_CALL_0024",
         "TD_IMS_REG_0001_AKA", "TD_IMS_SS_0002", "UC_16", "TD_IMS_PRES_0001", "TD_IMS_CHAT_0007",
         "TP_IMST2_MW_EME_04", "IBCF_ROAMING",
         "TD_IMS_PRES_0004", "AS_HOLD", "AS_FORWARD_BUSY", ROOT / "tests/fuzz/early.yaml"]
NODES = {"pcscf": 11, "icscf": 12, "scscf": 13, "ibcf": 14, "hss": 15, "as": 21}
SENDERS = [(network, host) for network in (1, 2) for host in (11, 12, 13, 14, 21, 99, 101, 102)]
COPIED = re.compile(rb"(?im)^(via|from|to|call-id|cseq|record-route):.*\n")
DIALOG = re.compile(rb"(?im)^(via|from|to|call-id|route):.*\n")

Packet = collections.namedtuple("Packet", "source destination payload")


def packets_of(path, swap):
    """As if the lab had been on net 10. With `swap` the networks trade places, since IMS_A is fuzzed."""
    for frame in packets.frames_of(path):
        header = 20 + (8 if frame[9] == packets.UDP else frame[32] >> 4 << 2)
        payload = frame[header:]
        if not payload.startswith(b"\x01\0"):
            payload = re.sub(rb"\b127\.\d+\.", b"127.10.", payload)
            payload = re.sub(rb"(?m)^(Content-Length:) *\d+",
                             b"\\1 %d" % len(payload.partition(b"\r\n\r\n")[2]),
                             payload, count=1)
        if swap:
            payload = re.sub(rb"(?<=ims-)[ab]|(?<=127\.10\.)[12]|(?<=as-)[12]",
                             lambda found: found[0].translate(bytes.maketrans(b"ab12", b"ba21")), payload)
        ends = [(3 - frame[at] if swap else frame[at], frame[at + 1]) for at in (14, 18)]
        if payload:
            yield Packet(*ends, payload)


def is_sip(packet):
    return b"SIP/2.0" in packet.payload.partition(b"\r\n")[0]


def is_in_dialog(packet):
    return re.search(rb"(?m)^To:.*tag=", packet.payload)


def transaction(packet):
    return sorted(re.findall(rb"(?im)^(?:call-id|cseq):.*", packet.payload.lower()))


def follow_ups(request, requests):
    """The later requests of its dialog from the same sender."""
    return [DIALOG.sub(b"", later.payload) for later in requests
            if later.source == request.source and transaction(later)[0] == transaction(request)[0]
            and is_in_dialog(later) and not is_in_dialog(request)]


def node_inputs(traffic, host):
    """Each request to the node, with each response and follow-up. The format is in nodes/sip.c."""
    received = [packet._replace(payload=packet.payload.replace(b"SIP/2.0/TCP", b"SIP/2.0/UDP"))
                for packet in traffic if packet.destination == (1, host) and is_sip(packet)]
    responses = [packet for packet in received if packet.payload.startswith(b"SIP/2.0")]
    requests = [packet for packet in received if packet not in responses]
    for request in requests:
        network, sender = request.source
        known = request.source if request.source in SENDERS else (network, 101 if sender > 100 else 99)
        first = bytes([SENDERS.index(known if known in SENDERS else (1, 99))]) + request.payload
        answers = [COPIED.sub(b"", packet.payload) for packet in responses
                   if transaction(packet) == transaction(request)] or [b"SIP/2.0 200 OK\r\n\r\n"]
        yield from (b"\f".join([first, answer]) for answer in answers)
        yield from (b"\f".join([first, answers[-1], later]) for later in follow_ups(request, requests))


def foreign_captures():
    """What our own captures lack: fragments, tunnels, SCTP and other link layers."""
    p, a, b = packets, "192.0.2.1", "192.0.2.2"
    message = p.sip(headers=["Content-Type: multipart/mixed;boundary=b"], body=b"--b\r\n\r\nx\r\n--b--\r\n")
    cx = p.diameter(300, 1, p.avp(263, b"session"), p.avp(297, p.avp(298, bytes(4))))
    frames = [
        p.fragments(a, b, p.UDP, p.gtp(p.datagram(message), extension=True), 128),
        p.fragments("2001:db8::1", "2001:db8::2", p.ESP, p.esp_null(p.UDP, p.udp(message)), 128),
        [p.ip(a, b, p.TCP, p.tcp(message[at:at + 90], at)) for at in (0, 180, 90, 270)],
        [p.ip(a, b, p.SCTP, p.sctp(p.sctp_data(cx[:20], 1, 2), p.sctp_data(cx[20:], 2, 1)))],
    ]
    for each in frames:
        yield p.pcap([bytes(12) + b"\x81\0\0\x01\x08\0" + frame for frame in each], p.ETHERNET)
        yield p.pcapng([(0, frame, f"rules: a.b, !c\nmap: {a}=ue@a,x\ndomain: a=x") for frame in each],
                       order=">")


def hep_packet():
    address = ipaddress.ip_address("192.0.2.1").packed
    fields = {1: b"\x02", 2: b"\x11", 3: address, 4: address, 7: b"\x13\xc4", 8: b"\x13\xc4", 11: b"\x01",
              15: b"x"}
    chunks = b"".join(struct.pack("!HHH", 0, kind, 6 + len(data)) + data for kind, data in fields.items())
    return b"HEP3" + struct.pack("!H", 6 + len(chunks)) + chunks


def files(*patterns):
    return [path.read_bytes() for pattern in patterns for path in sorted(ROOT.glob(pattern))]


def make_seeds(folder):
    """A dict from target to its inputs."""
    imslab("run", *CASES, "--net", "auto", "--out", folder)
    captures = sorted(folder.glob("*.pcapng"))
    runs = [list(packets_of(path, swap)) for path in captures for swap in (False, True)]
    traffic = [packet for run in runs for packet in run]
    sip = [packet.payload for packet in traffic if is_sip(packet)]
    cx = [packet.payload for packet in traffic if packet.payload.startswith(b"\x01\0")]
    frames = [frame for path in captures for frame in packets.frames_of(path)]
    seeds = {node: [each for run in runs for each in node_inputs(run, host)] for node, host in NODES.items()}
    return seeds | {
        "hss": [message for message in cx if message[4] & 0x80],
        "headers": [*sip, bytes.fromhex("000100002112a442") + bytes(12)],
        "sdp": [message for message in sip if b"\r\nm=" in message],
        "tokens": [b"<sip:a@b;lr>", *re.findall(rb"(?m)(?<=: ).*tokenized-by.*", b"".join(sip))],
        "user-data": files("conf/**/*.xml") + re.findall(rb"(?s)<IMSSub.*?</IMSSubscription>", b"".join(cx)),
        "cx": cx,
        "msrp": [b"From: <sip:a@b>\r\nTo: <sip:c@d>\r\n\r\nContent-Type: text/plain\r\n\r\nhello",
                 *(packet.payload[:2000] for packet in traffic if packet.payload.startswith(b"MSRP "))],
        "datagrams": [hep_packet(), b"\xb1\0" + bytes(14) + b"\0\0\0\x01" + bytes(7) + b"\x02"],
        "capture": [*foreign_captures(),
                    *(packets.pcap(frames[at:at + 6]) for at in range(0, len(frames), 6))],
        "users": files("conf/*.csv"),
        "enum": [rb"!^\+(.*)$!sip:\1@example.net!i", b"!^.*$!sip:a@b!"],
        "case": files("lab/cases/*/*.yaml"),
        "configuration": files("conf/ims-*.yaml"),
    }
