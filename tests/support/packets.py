"""Builds packets and capture files byte by byte. Nothing here touches a network."""

import ipaddress
import struct

TCP, UDP, ESP, SCTP = 6, 17, 50, 132
SYN, ACK = 0x02, 0x10
NULL, ETHERNET, RAW, LOOP, COOKED, COOKED_V2 = 0, 1, 101, 108, 113, 276


def padded(data):
    return data + bytes(-len(data) % 4)


def ip(source, destination, protocol, payload, ident=0, fragment=0):
    addresses = ipaddress.ip_address(source).packed + ipaddress.ip_address(destination).packed
    if len(addresses) == 32:
        return struct.pack("!IHBB", 6 << 28, len(payload), protocol, 64) + addresses + payload
    header = struct.pack("!BxHHHBB2x", 0x45, 20 + len(payload), ident, fragment, 64, protocol)
    return header + addresses + payload


def fragments(source, destination, protocol, payload, size, ident=1):
    packets = []
    for at in range(0, len(payload), size):
        piece, more = payload[at:at + size], at + size < len(payload)
        if ":" in source:
            header = struct.pack("!BxHI", protocol, at | more, ident)
            packets.append(ip(source, destination, 44, header + piece))
        else:
            packets.append(ip(source, destination, protocol, piece, ident, at // 8 | more << 13))
    return packets


def udp(payload, source=5060, destination=5060):
    return struct.pack("!HHH2x", source, destination, 8 + len(payload)) + payload


def tcp(payload, sequence, source=40000, destination=5060, flags=0, acknowledged=0):
    fields = source, destination, sequence % 2**32, acknowledged, 0x50, flags, 65535
    return struct.pack("!HHIIBBH4x", *fields) + payload


def sctp_data(payload, tsn, flags=3):
    return padded(struct.pack("!BBHIHHI", 0, flags, 16 + len(payload), tsn, 0, 0, 46) + payload)


def sctp(*chunks):
    return struct.pack("!HHI4x", 40000, 3868, 1) + b"".join(chunks)


def esp_null(protocol, payload, integrity=12):
    padding = bytes(range(1, -(len(payload) + 2) % 4 + 1))
    trailer = padding + bytes([len(padding), protocol]) + b"\xa5" * integrity
    return struct.pack("!II", 4096, 1) + payload + trailer


def gtp(packet, extension=False):
    options = b"\0\0\0\x85\x01\x10\x01\0" if extension else b""
    header = struct.pack("!BBHI", 0x34 if extension else 0x30, 0xff, len(options + packet), 1)
    return udp(header + options + packet, 2152, 2152)


def avp(code, data):
    return padded(struct.pack("!II", code, 0x40 << 24 | 8 + len(data)) + data)


def diameter(command, hop, *avps, request=True):
    body = b"".join(avps)
    flags = 0xc0 if request else 0x40
    return struct.pack("!IIIII", 1 << 24 | 20 + len(body), flags << 24 | command, 16777216, hop, hop) + body


def sip(number=1, start="MESSAGE sip:bob@example.org SIP/2.0", headers=(), body=b"", call_id="call"):
    lines = [start, f"Via: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK{number}",
             "From: <sip:alice@example.org>;tag=1", "To: <sip:bob@example.org>", f"Call-ID: {call_id}",
             f"CSeq: {number} MESSAGE", *headers, f"Content-Length: {len(body)}", "", ""]
    return "\r\n".join(lines).encode("utf-8", "surrogateescape") + body


def datagram(payload, source="192.0.2.1", destination="192.0.2.2"):
    return ip(source, destination, UDP, udp(payload))


def pcap_header(link=RAW, order="<"):
    return struct.pack(order + "IHH8xII", 0xa1b2c3d4, 2, 4, 262144, link)


def pcap_record(frame, microseconds, order="<", snap=None):
    kept = frame[:snap]
    return struct.pack(order + "IIII", *divmod(microseconds, 10**6), len(kept), len(frame)) + kept


def pcap(frames, link=RAW, order="<", snap=None, interval=1000):
    records = (pcap_record(frame, number * interval, order, snap) for number, frame in enumerate(frames))
    return pcap_header(link, order) + b"".join(records)


def pcapng(frames, links=(RAW,), order="<"):
    """Each frame is (interface, bytes, comment or None)."""
    def block(kind, body):
        size = struct.pack(order + "I", len(body) + 12)
        return struct.pack(order + "I", kind) + size + body + size

    blocks = [block(0x0a0d0d0a, struct.pack(order + "IHHq", 0x1a2b3c4d, 1, 0, -1))]
    blocks += [block(1, struct.pack(order + "H2xI", link, 65535 - at)) for at, link in enumerate(links)]
    for number, (interface, frame, comment) in enumerate(frames):
        text = (comment or "").encode()
        options = struct.pack(order + "HH", 1, len(text)) + padded(text) + bytes(4) if text else b""
        fields = struct.pack(order + "5I", interface, 0, number * 1000, len(frame), len(frame))
        blocks.append(block(6, fields + padded(frame) + options))
    return b"".join(blocks)


def frames_of(path):
    """The frames of a little-endian pcapng file, without their comments."""
    data, at, frames = path.read_bytes(), 0, []
    while at < len(data):
        kind, size = struct.unpack_from("<II", data, at)
        if kind == 6:
            frames.append(data[at + 28:at + 28 + struct.unpack_from("<I", data, at + 20)[0]])
        at += size
    return frames
