"""TLS between the IBCFs."""
import shutil

import pytest

from support import ROOT, need, run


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
