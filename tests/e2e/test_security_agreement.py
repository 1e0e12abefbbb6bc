"""RFC 3329 and the protected ports of TS 33.203, without ESP. test_esp.py has the real thing."""
import re

import pytest

from support import Message, need, param, run
from support.auth import Sim

pytest_plugins = ["support.gm_bench"]

FAR = "sip:far@ims-a.net"
PORTS_ONLY = "security.protection=ports-only"


def port_c(challenge):
    return int(param(challenge["Security-Server"], "port-c"))


@pytest.mark.parametrize("transport", ["UDP", "TCP"])
def test_both_directions_use_the_protected_ports_also_after_reauthentication(bench, transport):
    home, phone = bench.start(PORTS_ONLY), bench.secure_phone(transport=transport)
    client_ports = []
    for _ in range(3):
        challenge, accepted = home.authenticate(phone)
        client_ports.append(port_c(challenge))
        assert accepted.source[1] == (port_c(challenge) if transport == "UDP" else 5064)
        assert home.last_register["Proxy-Require"] is None

        home.deliver(home.last_register)
        message = phone.expect("MESSAGE")
        assert (message.transport, message.source[1]) == (transport, port_c(challenge))
        assert message.connection.getsockname()[1] == phone.port_s
        assert ":5064;" in message["Via"]
        phone.answer(message, 200)
        home.expect(200)
        phone.renew_offer()
    assert client_ports == [5062, 5063, 5062]


def test_a_phone_with_an_association_is_not_heard_outside_it(bench):
    home, phone = bench.start(PORTS_ONLY), bench.secure_phone()
    plain, unprotected = phone.link, phone.pcscf
    home.authenticate(phone)
    phone.request("MESSAGE", FAR, body="wrong client port", link=plain)
    for link in (plain, phone.link):
        phone.request("MESSAGE", FAR, body="wrong server port", link=link, to=unprotected)
        phone.expect(403)
    phone.request("MESSAGE", FAR, body="protected")
    assert home.expect("MESSAGE").text == "protected"


def test_a_temporary_association_serves_one_answer_and_lapses(bench):
    home, phone = bench.start(PORTS_ONLY, network=["timers.challenge_s=2"]), bench.secure_phone()
    plain, unprotected = phone.link, phone.pcscf
    phone.send_register()
    nonce = home.challenge(home.expect("REGISTER"))
    phone.protect(phone.expect(401))
    phone.request("MESSAGE", FAR)
    phone.expect(403)

    for how, expected in (({"link": plain, "to": unprotected}, "no"), ({}, "yes"), ({}, "no")):
        phone.send_register({"Authorization": phone.credentials(nonce, "wrong")}, **how)
        register = home.expect("REGISTER")
        assert param(register["Authorization"], "integrity-protected") == expected
        home.answer(register, 403)
        phone.expect(403)
    bench.until_zero("ims_security_associations", "ims_associations")


@pytest.mark.parametrize("port", ["port-c", "port-s"])
def test_a_registered_phones_ports_cannot_be_claimed(bench, port):
    home, alice, bob = bench.start(PORTS_ONLY), bench.secure_phone(), bench.secure_phone(user="bob")
    home.authenticate(alice)
    field = port.replace("-", "_")
    bob.offer = bob.offer.replace(f"{port}={getattr(bob, field)}", f"{port}={getattr(alice, field)}")
    bob.send_register()
    home.challenge(home.expect("REGISTER"))
    bob.expect(403)
    alice.request("MESSAGE", FAR)
    assert alice.public in home.expect("MESSAGE")["P-Asserted-Identity"]


def test_the_strongest_offer_is_taken_and_the_list_must_be_repeated(bench):
    home, phone = bench.start(PORTS_ONLY), bench.secure_phone()
    weak = phone.offer.replace(phone.algorithms, "alg=hmac-md5-96")
    phone.offer = f"tls, {weak}, {phone.offer}"
    phone.send_register()
    home.challenge(home.expect("REGISTER"))
    challenge = phone.expect(401)
    assert challenge["Security-Server"].endswith(phone.algorithms)
    phone.protect(challenge)
    phone.send_register({"Security-Client": weak})
    phone.expect(494)


def test_with_no_protection_an_offer_only_selects_aka(bench):
    home, phone = bench.start(), bench.secure_phone()
    phone.send_register({"Authorization": None})
    register = home.expect("REGISTER")
    assert param(register["Authorization"], "algorithm") == "AKAv1-MD5"
    assert "sec-agree" not in str(register) and register["Security-Client"] is None
    home.challenge(register)
    assert phone.expect(401)["Security-Server"] is None


def test_a_phone_that_knows_no_agreement_is_told_that_it_is_required(bench):
    bench.start(PORTS_ONLY, "security.agreement=required")
    phone = bench.phone()
    phone.send_register()
    assert phone.expect(421)["Require"] == "sec-agree"


def test_a_real_handsets_register_is_challenged_with_a_matching_offer(start_lab, shared):
    """The sample is only read: its REGISTER is built anew, with the lab's addresses and a sample user."""
    text = run(need("tshark"), "-r", shared / "samples/volte-register-ipsec.pcapng", "-Y",
               "sip.Method == REGISTER",
               "-Tfields", "-esip.msg_hdr").stdout.splitlines()[0].replace("\\r\\n", "\r\n")
    lab = start_lab("--only", "a", "--set", f"pcscf.{PORTS_ONLY}", capture=False)
    phone = lab.peer(lab.ip(90), 5060)
    text = re.sub(r"ims\.mnc\d+\.mcc\d+\.3gppnetwork\.org", "ims-a.net", text)
    text = re.sub(r"\d+(\.\d+){3}", lab.ip(90), text)
    text = re.sub(r'username="\d+@', 'username="user_1_priv@', re.sub(r"sip:\d+@", "sip:user_1_pub@", text))
    register = Message.parse(f"REGISTER sip:ims-a.net SIP/2.0\r\n{text}".encode())

    challenge = phone.ask(register, lab.sip("pcscf"), 401)
    assert param(challenge["WWW-Authenticate"], "algorithm") == "AKAv1-MD5"
    assert Sim(param(challenge["WWW-Authenticate"], "nonce")).genuine
    for name in ("prot", "mod", "alg", "ealg"):
        assert param(challenge["Security-Server"], name) == param(register["Security-Client"],
                                                                  name) is not None
    assert (param(challenge["Security-Server"], "port-s"), port_c(challenge)) == ("5064", 5062)
