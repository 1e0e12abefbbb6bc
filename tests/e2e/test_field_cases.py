"""What real phones send and our own agents do not, through both networks of a whole lab."""
import re

import pytest

from support import SDP, Call, uri_of, wait_until
from support.subscribers import add_user, contacts

FOR_THE_NETWORK = ("P-Charging-Vector", "P-Charging-Function-Addresses", "P-Served-User",
                   "P-Preferred-Identity", "P-Access-Network-Info")
LARGE = {"X-Padding": "x" * 1500}
OFFER = {"Security-Client": "ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1111;spi-s=2222;port-c=5100;port-s=5102"}


@pytest.fixture(scope="module")
def labs(start_module_lab):
    return {border: start_module_lab("--border", border, capture=False) for border in ("none", "hiding")}


@pytest.fixture
def lab(labs, request):
    return labs[getattr(request, "param", "none")]


@pytest.fixture
def new_phone(lab):
    """A phone of a user of its own, with those fields of the HSS's table."""
    return lambda side="a", fields=None, **options: lab.phone(add_user(lab, side, **fields or {}), side,
                                                              **options)


each_border = pytest.mark.parametrize("lab", ["none", "hiding"], indirect=True)


def asserted(message):
    assert not [name for name in FOR_THE_NETWORK if name in message], message
    return [uri_of(value) for value in message.values("P-Asserted-Identity")]


def answered(sent, sender, receiver, status=200):
    """The receiver answers that request, and the sender gets the answer. Returns the two as they arrived."""
    arrived = receiver.expect(sent.method)
    receiver.reply(arrived, status)
    return arrived, sender.final(sent, status)


class Respelling:
    """Stands in for a phone's UDP socket, and rewrites the head of all that it sends."""

    def __init__(self, udp, edits):
        self._udp, self._edits = udp, edits

    def __getattr__(self, name):
        return getattr(self._udp, name)

    def sendto(self, data, to):
        head, gap, body = data.decode().partition("\r\n\r\n")
        for pattern, replacement in self._edits:
            head = re.sub(pattern, replacement, head)
        self._udp.sendto((head + gap + body).encode(), to)


COMPACT = {"Via": "v", "From": "f", "To": "t", "Call-ID": "i", "Contact": "m", "Content-Length": "l"}
SPELLINGS = {
    "compact": [(f"\n{name}:", f"\n{letter}:") for name, letter in COMPACT.items()],
    "folded lists": [(r"(\n(Via|Route|Record-Route): .*)\r\n\2:", r"\1,"), (", ", ",\r\n\t"),
                     (r"(\n[\w-]+): ", "\\1 :\r\n ")],
    "capitals": [(r"\n[\w-]+:|;tag=|;branch=|;lr|<sip:|@ims-.\.net[> ]|username=|Digest ",
                  lambda found: found[0].upper())],
    "escapes and names": [("_pub@", "%5f%70ub@"), (r"(\n(From|To|Contact): )<", r'\1"A, \\"<b>; tag=c" <')],
    "bare softphone": [(r"\r\n(Route|Supported|Content-Length|Max-Forwards): [^\r]*|;rport(?!=)", ""),
                       (r"(Contact: [^\r]*)\r\nExpires: ", r"\1;expires=")],
}


@each_border
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_phones_that_spell_otherwise_register_roam_and_call(lab, new_phone, spelling):
    caller = new_phone(register=False, visits="b")
    callee = new_phone("b", {"criteria": "as-2-services"}, register=False)
    for phone in caller, callee:
        phone.udp = Respelling(phone.udp, SPELLINGS[spelling])
        phone.register()
    calling, called = caller.call(callee)
    assert (asserted(called.invite), asserted(calling.answer)) == ([caller.impu], [callee.impu])
    assert called.invite.text == calling.answer.text == SDP
    called.hang_up(calling)
    caller.register(0)
    assert not contacts(lab, caller)


# Registration

def test_a_plain_softphone_has_no_authorization_and_no_content_length(new_phone):
    phone = new_phone(register=False)
    phone.udp = Respelling(phone.udp, [(r"\r\n(Supported|Content-Length): [^\r]*", "")])
    challenge = phone.ask(phone.build_register(headers={"Authorization": None}), phone.pcscf, 401)
    assert "algorithm=MD5" in challenge["WWW-Authenticate"]
    phone.ask(phone.build_register(challenge), phone.pcscf, 200)


@pytest.mark.parametrize("more", ["", ", algorithm=MD5"])
def test_security_client_means_aka_even_with_a_forgotten_nonce(new_phone, more):
    phone = new_phone(register=False)
    stale = f'Digest username="{phone.impi}", realm="ims-a.net", nonce="old", uri="sip:a", response="1"{more}'
    challenge = phone.ask(phone.build_register(headers={**OFFER, "Authorization": stale}), phone.pcscf, 401)
    assert "algorithm=AKAv1-MD5" in challenge["WWW-Authenticate"]


@pytest.mark.parametrize("auth", ["digest", "sha-256"])
def test_security_client_does_not_spoil_the_answer_to_a_digest_challenge(new_phone, auth):
    phone = new_phone(auth=auth, register=False)
    challenge = phone.ask(phone.build_register(), phone.pcscf, 401)
    phone.ask(phone.build_register(challenge, headers=OFFER), phone.pcscf, 200)


def test_the_bearer_address_that_is_shown_is_the_one_that_counts(lab):
    bearer = lab.imslab_json("user", "show", "sip:user_6_pub@ims-a.net")["user"]["bearer"]
    assert not lab.phone("user_6", auth="early", ip=bearer).challenge


def test_a_register_with_two_contacts_leaves_the_phone_usable(lab, new_phone):
    phone, other = new_phone(register=False), new_phone("b")
    both = {"Contact": f"<sip:first@{phone.address}>, <sip:second@{phone.address}>"}
    granted = uri_of(phone.register(headers=both)["Contact"])
    assert other.message(phone).uri == granted
    assert asserted(phone.message(other)) == [phone.impu]
    phone.register(0, both)
    phone.final(phone.request("MESSAGE", other.impu, body="x"), 403)


@each_border
def test_a_phone_turns_up_in_the_other_network_without_having_deregistered(lab, new_phone):
    old, other = new_phone(), new_phone("b")
    new = lab.phone(old.user, visits="b")
    assert other.message(new).uri == uri_of(new.contact)
    wait_until(lambda: old.impu not in str(lab.api("pcscf", "a", "/api/registrations")))
    assert not old.poll("MESSAGE")


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_two_phones_behind_one_nat_give_the_same_address(lab, new_phone, transport):
    one, two = (new_phone(register=False, transport=transport, listen=False) for _ in range(2))
    for phone in one, two:
        phone.address = f"127.{lab.net}.9.9:5060"
        phone.register()
    calling, called = one.call(two, headers=LARGE)
    assert (asserted(called.invite), asserted(calling.answer)) == ([one.impu], [two.impu])
    called.hang_up(calling)


# Calls

@pytest.mark.parametrize("uri, status", [("nobody", 404), ("user_9_pub", 480)])
def test_an_invite_to_a_home_identity_that_is_unknown_or_not_registered(new_phone, uri, status):
    caller = new_phone()
    caller.final(caller.request("INVITE", f"sip:{uri}@ims-a.net", body=SDP), status)


def test_a_pbx_adds_user_phone_to_a_name(new_phone):
    caller = new_phone()
    for callee in new_phone(), new_phone("b"):
        assert caller.message(callee, uri=f"{callee.impu};user=phone")["P-Called-Party-ID"]


def test_a_barred_prefix_holds_in_every_spelling(lab, new_phone):
    caller = new_phone(fields={"criteria": "as-1-services"})
    lab.api("as", "a", "/api/services", {"impu": caller.impu, "bar_outgoing": ["+44"]})
    for uri in ("tel:+4-4744459384", "tel:744459384;phone-context=+44", "sip:+44744459384@ims-a.net",
                "sip:+44744459384@ims-b.net;user=phone", "sip:+44744459384@ims-b.net"):
        caller.final(caller.request("INVITE", uri, body=SDP), 603)


def test_one_prack_comes_over_tcp_and_the_next_over_udp(new_phone):
    caller, callee = new_phone(), new_phone("b")
    sent = caller.request("INVITE", callee.impu, {"Supported": "100rel"}, SDP)
    invite, early = callee.expect("INVITE"), None
    for number, transport in enumerate(["tcp", "udp"], 1):
        callee.reply(invite, 183, {"Require": "100rel", "RSeq": number})
        progress = caller.expect(183)
        early = early or Call(caller, sent, progress, caller.pcscf)
        prack = early.build("PRACK", {"Via": caller.via(transport), "RAck": f"{number} 1 INVITE"})
        _, response = answered(caller.send(prack, caller.pcscf, transport), caller, callee)
        assert response.transport == transport
    callee.reply(invite, 486)
    caller.final(sent, 486)


def test_a_large_invite_is_bound_for_a_phone_that_refuses_tcp(new_phone):
    calling, called = new_phone().call(new_phone("b", listen=False), headers=LARGE)
    assert (called.invite.transport, called.invite["X-Padding"]) == ("udp", LARGE["X-Padding"])
    calling.hang_up(called)


@each_border
def test_two_devices_have_early_dialogs_and_both_answer(lab, new_phone):
    caller, user = new_phone(), add_user(lab, "b")
    devices = [lab.phone(user, "b", visits=side, contact_params=f';+sip.instance="<urn:uuid:{side}>"')
               for side in "ab"]
    sent, ends = caller.request("INVITE", devices[0].impu, body=SDP), []
    for device in devices:
        invite = device.expect("INVITE")
        called = Call(device, invite, device.reply(invite, 183, body=SDP), device.pcscf)
        ends.append((Call(caller, sent, caller.expect(183), caller.pcscf), called))
        answered(called.send("UPDATE", body=SDP), device, caller)
    for calling, called in ends:
        called.peer.reply(called.invite, 200)
        assert caller.final(sent, 200)["To"] == called.local
        calling.send("ACK")
        called.peer.expect("ACK")
    for calling, called in ends:
        calling.hang_up(called)


@pytest.mark.parametrize("bye_is_answered", [True, False], ids=["after the BYE", "crossing the BYE"])
def test_the_last_notify_of_a_transfer_outlives_the_call(lab, new_phone, bye_is_answered):
    transferor, transferee = new_phone(answers={}), new_phone("b", {"criteria": "as-2-services"})
    calling, called = transferor.call(transferee)

    def notify(state):
        headers = {"Event": "refer", "Subscription-State": state, "Content-Type": "message/sipfrag"}
        answered(called.send("NOTIFY", headers, "SIP/2.0 200 OK\r\n"), transferee, transferor)

    answered(calling.send("REFER", {"Refer-To": "<sip:user_1_pub@ims-a.net>"}), transferor, transferee, 202)
    notify("active;expires=60")
    bye = calling.send("BYE")
    if bye_is_answered:
        answered(bye, transferor, transferee)
        notify("terminated")
    else:
        arrived = transferee.expect("BYE")
        notify("terminated")
        transferee.reply(arrived, 200)
        transferor.final(bye, 200)
    for role, side in ("pcscf", "a"), ("scscf", "a"), ("scscf", "b"), ("as", "b"), ("pcscf", "b"):
        assert bye["Call-ID"] not in str(lab.api(role, side, "/api/dialogs"))


@each_border
def test_a_user_of_the_other_network_dials_into_a_conference(new_phone):
    def join(phone, uri):
        sent = phone.request("INVITE", uri, body=SDP.replace("127.0.0.1", phone.ip))
        call = Call(phone, sent, phone.final(sent, 200), phone.pcscf)
        call.send("ACK")
        return call

    host, guest = new_phone(), new_phone("b")
    conference = join(host, "sip:conference-factory@ims-a.net")
    focus = join(guest, conference.target).target
    guest.final(guest.request("SUBSCRIBE", focus, {"Event": "conference", "Expires": 60}), 200)
    assert host.impu in guest.expect("NOTIFY").text
    host.final(conference.send("BYE"), 200)
    guest.reply(guest.expect("BYE"), 200)
