"""TLS between the IBCFs."""
import contextlib
import shutil
import socket
import ssl

import pytest

from support import ROOT, Message, need, run
from support.border import Border
from support.programs import PATIENCE


@pytest.fixture(autouse=True)
def known_leak(tmp_path, monkeypatch):
    """sofia-sip never frees the alternative names that it reads from a peer's certificate."""
    (tmp_path / "leaks").write_text("leak:libcrypto.so\n")
    monkeypatch.setenv("LSAN_OPTIONS", f"suppressions={tmp_path}/leaks:print_suppressions=0")


def certify(folder, name, authority=None):
    """NAME.pem and NAME.key; self-signed without an authority."""
    signer = (
        [
            "-CA",
            folder / f"{authority}.pem",
            "-CAkey",
            folder / f"{authority}.key",
            "-addext",
            f"subjectAltName=DNS:{name}",
            "-addext",
            "basicConstraints=CA:FALSE",
        ]
        if authority
        else []
    )
    run(
        need("openssl"),
        "req",
        "-x509",
        "-newkey",
        "ec",
        "-pkeyopt",
        "ec_paramgen_curve:P-256",
        "-nodes",
        "-subj",
        f"/CN={name}",
        "-keyout",
        folder / f"{name}.key",
        "-out",
        folder / f"{name}.pem",
        *signer,
    )


def start(start_lab, tmp_path, wrong=None):
    """`wrong` is (side, name, authority) of a certificate that takes the place of that side's right one."""
    conf = shutil.copytree(ROOT / "conf", tmp_path / "conf")
    certify(conf, "authority")
    certify(conf, "impostor")
    settings = ["timers.dns_ms=300"] if wrong else []
    for side, other in ("ab", "ba"):
        name, authority = wrong[1:] if wrong and wrong[0] == side else (f"ibcf.ims-{side}.net", "authority")
        certify(conf, name, authority)
        settings += [
            f"{side}:tls={{certificate: {name}.pem, key: {name}.key, authority: authority.pem}}",
            f"{side}:ibcf.tls_port=5061",
            f"{side}:peers.0.entry_points=sip:ibcf.ims-{other}.net:5061;transport=tls",
        ]
    return start_lab("--conf", conf, "--border=hiding", *(f"--set={each}" for each in settings))


def test_a_call_crosses_in_tls_both_ways(start_lab, tmp_path):
    lab = start(start_lab, tmp_path)
    alice, bob = lab.phone("user_1", "a"), lab.phone("user_1", "b")
    caller, callee = alice.call(bob)
    callee.hang_up(caller)
    caller, callee = alice.call(bob)
    caller.hang_up(callee)
    crossing = lab.tshark(f"ip.addr == {lab.ip('ibcf', 'a')} && ip.addr == {lab.ip('ibcf', 'b')}", "tcp.port")
    assert len(crossing) >= 14 and all("5061" in ports.split(",") for ports, in crossing)


@pytest.mark.parametrize(
    "wrong",
    [
        ("b", "ibcf.ims-b.net", "impostor"),
        ("b", "other.example", "authority"),
        ("a", "ibcf.ims-a.net", "impostor"),
    ],
    ids=["server", "name", "client"],
)
def test_a_wrong_certificate_is_refused(start_lab, tmp_path, wrong):
    lab = start(start_lab, tmp_path, wrong)
    alice, bob = lab.phone("user_1", "a"), lab.phone("user_1", "b")
    alice.final(alice.request("MESSAGE", bob.impu, body="hello"), 500)
    assert lab.metrics("ibcf", "b")["ims_sip_requests_total"] == 0
    lab.wait_for_log("certificate")


def test_a_border_without_tls_refuses_the_sips_scheme(start_lab):
    alice = start_lab("--border=ibcf").phone("user_1", "a")
    alice.final(alice.request("MESSAGE", "sips:user_1_pub@ims-b.net", body="x"), 416)


@pytest.fixture
def far(net, tmp_path):
    """An IBCF, and a function that takes its next connection to a server certified as far.example only."""
    certify(tmp_path, "authority")
    for name in "own", "far.example":
        certify(tmp_path, name, "authority")
    files = f"certificate: {tmp_path}/own.pem, key: {tmp_path}/own.key, authority: {tmp_path}/authority.pem"
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "far.example.pem", tmp_path / "far.example.key")
    with Border(net, tmp_path, f"tls={{{files}}}", "ibcf.tls_port=5061") as border:
        listener = border.enter_context(socket.create_server((f"127.{net}.9.1", 5061)))
        listener.settimeout(PATIENCE)

        def accept():
            connection = listener.accept()[0]
            connection.settimeout(PATIENCE)
            return border.enter_context(context.wrap_socket(connection, server_side=True))

        yield border, accept


def secure(border, host):
    return f"sip:x@{host};transport=tls;maddr=127.{border.net}.9.1"


def test_a_connection_serves_only_the_names_of_its_certificate(far):
    border, accept = far
    border.send("MESSAGE", uri=secure(border, "far.example"))
    assert accept().recv(9000).startswith(b"MESSAGE")
    sent = border.send("MESSAGE", uri=secure(border, "other.example"))
    with contextlib.suppress(OSError):
        assert not accept().recv(9000)
    with contextlib.suppress(OSError):
        assert not accept().recv(9000), "it tries once more"
    border.inner.final(sent, 500)


def test_a_cancel_opens_a_new_connection_to_the_same_name(far):
    border, accept = far
    sent = border.send("INVITE", uri=secure(border, "far.example"))
    connection = accept()
    invite = Message.parse(connection.recv(9000))
    invite.connection = connection
    border.outer.reply(invite, 180)
    border.inner.expect(180)
    with contextlib.suppress(OSError):
        connection.unwrap()  # returns once the node has closed too
    border.cancel(sent)
    assert accept().recv(9000).startswith(b"CANCEL")


@pytest.mark.parametrize("name, arrives", [("far.example", True), ("other.example", False)])
def test_a_response_opens_a_new_connection_only_to_the_name_in_via(far, tmp_path, name, arrives):
    border, accept = far
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    context.load_cert_chain(tmp_path / "far.example.pem", tmp_path / "far.example.key")
    plain = socket.create_connection((border.address[0], 5061), PATIENCE, (f"127.{border.net}.9.1", 0))
    with context.wrap_socket(plain) as connection:
        via = f"SIP/2.0/TLS {name};branch=z9hG4bK1"
        connection.sendall(bytes(border.outer.build("MESSAGE", "sip:x@ims-a.net", {"Via": via})))
        arrived = border.icscf.expect("MESSAGE")
        with contextlib.suppress(OSError):
            connection.unwrap()  # returns once the node has closed too
    border.icscf.reply(arrived, 200)
    received = b""
    with contextlib.suppress(ssl.SSLError, ConnectionError):
        received = accept().recv(9000)
    assert received.startswith(b"SIP/2.0 200") == arrives
