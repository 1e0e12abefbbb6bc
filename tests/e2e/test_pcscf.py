"""The P-CSCF alone, between phones and a home network on bare sockets: who it takes for whom."""
import socket
import ssl

import pytest

from support import BIN, PATIENCE, need, param, run, uri_of

pytest_plugins = ["support.gm_bench"]

FAR = "sip:far@ims-a.net"
SDP = "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"


def protection(register):
    return param(register["Authorization"], "integrity-protected")


def asserted(phone, home, headers=(), **how):
    """Whom the network takes the sender of a MESSAGE for."""
    phone.request("MESSAGE", FAR, headers, **how)
    message = home.expect("MESSAGE")
    home.answer(message, 200)
    phone.expect(200)
    return [uri_of(entry) for entry in message.values("P-Asserted-Identity")]


def refused(phone, status=403, **how):
    phone.request("MESSAGE", FAR, **how)
    return phone.expect(status)


def call(phone, home, headers=(), answer=()):
    phone.request("INVITE", FAR, headers)
    invite = home.ring(200, answer)
    accepted = phone.expect(200)
    phone.within(accepted, "ACK", 1)
    home.expect("ACK")
    return invite, accepted


def test_another_port_of_a_registered_host_is_a_stranger(bench):
    home, alice = bench.start(), bench.phone()
    home.register(alice)
    refused(bench.phone())
    twin = bench.phone(sent_by=alice.sent_by)
    twin.request("MESSAGE", FAR, {"Via": f"SIP/2.0/UDP {alice.sent_by};rport;branch=z9hG4bKtwin"})
    twin.expect(403)
    assert asserted(alice, home) == [alice.public]


def test_users_who_share_a_port_are_told_apart(bench):
    home, tool = bench.start(), bench.phone()
    for user in ("alice", "bob"):
        tool.become(user)
        home.register(tool)
    for user in ("alice", "bob"):
        tool.become(user)
        assert asserted(tool, home) == [tool.public]
    home.register(tool, {"Expires": 0})
    refused(tool)


def test_a_preferred_identity_counts_in_any_spelling_but_never_a_barred_one(bench):
    home, phone = bench.start(), bench.phone(user="001010000000001")
    home.register(phone, identities='"Alice" <sip:alice@ims-a.net>, <tel:+33123>')
    assert asserted(phone, home, {"P-Preferred-Identity": "<tel:+33-1.23>"}) == ["tel:+33123"]
    assert asserted(phone, home, {"P-Preferred-Identity": f"<{phone.public}>"}) == ["sip:alice@ims-a.net"]


def test_only_the_authenticated_name_is_vouched_for(bench):
    home, alice, other = bench.start(), bench.phone(), bench.phone()
    assert protection(home.register(alice)) == "no"
    for phone, username, expected in ((alice, "bob_priv@ims-a.net", "ip-assoc-pending"),
                                      (other, None, "ip-assoc-pending"), (alice, None, "ip-assoc-yes")):
        claim = phone.credentials("n", "r", username) + ', integrity-protected="yes", Integrity-Protected=yes'
        phone.send_register({"Authorization": claim})
        register = home.expect("REGISTER")
        assert protection(register) == expected
        assert register["Authorization"].lower().count("integrity-protected") == 1
        home.answer(register, 403)
        phone.expect(403)


def test_a_register_that_leaves_doubt_about_its_sender_is_refused(bench):
    home, phone = bench.start(), bench.phone()
    via = f"SIP/2.0/UDP {phone.sent_by};branch=z9hG4bK"
    for headers, status in (
            ({"Authorization": [phone.credentials(), phone.credentials(username="bob")]}, 400),
            ({"Authorization": phone.credentials() + ', username="bob"'}, 400),
            ({"Authorization": None, "Via": [via + "1", f"SIP/2.0/UDP {bench.ip(101)};branch=z9hG4bK2"]},
             403)):
        phone.send_register(headers)
        phone.expect(status)
    register = home.register(phone, {"Authorization": None, "Via": f"{via}3;received={bench.ip(101)}"})
    assert bench.ip(101) not in str(register)


def test_a_register_goes_only_to_a_known_home(bench):
    home, phone = bench.start(), bench.phone(domain="elsewhere.example")
    phone.send_register()
    phone.expect(403)
    register = home.register(bench.phone(), {"Route": f"<sip:{bench.ip(99)};lr>"})
    assert register["Route"] is None


def test_a_softphone_needs_no_content_length_and_no_domain_of_ours(bench):
    home, phone = bench.start(), bench.phone()
    phone.link.sendto((f"REGISTER sip:{bench.ip(11)} SIP/2.0\r\n"
                       f"v: SIP/2.0/UDP {phone.sent_by};branch=z9hG4bK1\r\n"
                       f"f: <{phone.public}>;tag=1\r\nt: <{phone.public}>\r\ni: plain\r\nCSeq: 1 REGISTER\r\n"
                       f"m: {phone.contact}\r\n\r\n").encode(), phone.pcscf)
    assert home.expect("REGISTER").uri == "sip:ims-a.net"


def test_only_the_home_network_reaches_a_phone(bench):
    home, alice = bench.start(), bench.phone()
    register = home.register(alice)
    for outsider in (bench.home(bench.ip(99)), bench.home(bench.ip(13, side=2)), bench.home(bench.ip(21))):
        outsider.deliver(register, body="forged")
        outsider.expect(403)
    home.deliver(register, body="genuine")
    assert alice.expect("MESSAGE").text == "genuine"


@pytest.mark.parametrize("instance", ["", ';+sip.instance="<urn:uuid:1>"'])
def test_a_phone_that_moves_takes_its_call_along(bench, instance):
    home, before, after = bench.start(), bench.phone(), bench.phone()
    old = home.register(before, {"Contact": before.contact + instance})
    _, accepted = call(before, home)
    home.register(after, {"Contact": after.contact + instance})

    assert [each["contact"]
            for each in bench.api("registrations")["registrations"]] == [uri_of(after.contact)]
    refused(before)
    home.deliver(old)
    after.answer(after.expect("MESSAGE"), 200)
    home.expect(200)
    after.within(accepted, "BYE", 2)
    home.expect("BYE")


def test_a_phone_uses_tcp_and_udp_in_one_dialog(bench):
    home, phone = bench.start(), bench.phone()
    home.register(phone)
    phone.request("INVITE", FAR)
    home.ring(183)
    early = phone.expect(183)
    for number, link in ((2, phone.open("TCP")), (3, phone.link)):
        phone.within(early, "PRACK", number, link=link)
        home.answer(home.expect("PRACK"), 200)
        assert phone.expect(200).connection is link


def test_a_connection_joins_nobody_when_two_phones_give_its_via(bench):
    home = bench.start()
    alice, bob = (bench.phone(user=user, transport="TCP", sent_by="192.168.1.2:5060")
                  for user in ("alice", "bob"))
    home.register(alice)
    home.register(bob)
    refused(alice, link=alice.open("TCP"))
    assert asserted(alice, home) == [alice.public]
    assert asserted(bob, home) == [bob.public]


def test_a_large_invite_falls_back_to_udp(bench):
    home, phone = bench.start(), bench.phone()
    body = SDP + "a=padding\r\n" * 200
    home.deliver(home.register(phone), "INVITE", body=body)
    invite = phone.expect("INVITE")
    assert (invite.transport, invite.text) == ("UDP", body)


@pytest.mark.parametrize("listens", [True, False])
def test_a_tcp_phone_whose_connection_has_closed(bench, listens):
    home, phone = bench.start(), bench.phone(transport="TCP", sent_by=f"{bench.ip(90)}:5070")
    register = home.register(phone)
    phone.link.shutdown(socket.SHUT_WR)
    assert phone.link.recv(1) == b""
    phone.drop(phone.link)
    if listens:
        phone.listen(5070)
    home.deliver(register)
    if listens:
        phone.answer(phone.expect("MESSAGE"), 200)
    home.expect(200 if listens else 480)


def test_a_phone_on_tls_is_served_on_that_connection_only(bench, tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    run(need("openssl"), "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
        "-keyout", key, "-out", certificate, "-subj", "/CN=pcscf", "-addext",
        "subjectAltName=DNS:pcscf.ims-a.net")
    home = bench.start("tls_port=5061",
                       network=[f"tls={{certificate: {certificate}, key: {key}, authority: {certificate}}}"])
    phone = bench.phone()
    context = ssl.create_default_context(cafile=certificate)
    phone.open("TCP", to=(bench.ip(11), 5061))
    clear, phone.link = phone.link, context.wrap_socket(phone.links.pop(), server_hostname="pcscf.ims-a.net")
    phone.links.append(phone.link)

    home.deliver(home.register(phone), "INVITE")
    invite = phone.expect("INVITE")
    assert invite.connection is phone.link
    assert invite["Via"].startswith(f"SIP/2.0/TLS {bench.ip(11)}")
    assert uri_of(invite["Record-Route"]) == f"sip:{bench.ip(11)}:5061;transport=tls;lr"
    phone.answer(invite, 200)
    assert uri_of(home.expect(200)["Record-Route"]) == f"sip:{bench.ip(11)}:5060;lr"
    assert asserted(phone, home) == [phone.public]
    for link in (clear, phone.open("TCP")):
        refused(phone, link=link)


def test_keep_alives_are_answered_for_anybody(bench):
    bench.start()
    phone = bench.phone(transport="TCP")
    phone.link.sendall(b"\r\n\r\n")
    assert phone.link.recv(16) == b"\r\n"

    phone = bench.phone()
    phone.link.settimeout(PATIENCE)
    phone.link.sendto(b"\r\n\r\n", phone.pcscf)
    phone.link.sendto(bytes.fromhex("000100002112a442") + bytes(12), phone.pcscf)
    answer, (ip, port) = phone.link.recv(512), phone.link.getsockname()
    assert answer[:2] == b"\x01\x01", "a STUN binding response"
    masked = zip(port.to_bytes(2, "big") + bytes(map(int, ip.split("."))), bytes.fromhex("21122112a442"))
    assert answer[20:] == bytes.fromhex("002000080001") + bytes(a ^ b for a, b in masked)
    phone.request("OPTIONS", f"sip:{bench.ip(11)}")
    phone.expect(200)


def test_a_phone_whose_scscf_is_gone_is_asked_to_register_again(bench):
    home, phone = bench.start(), bench.phone()
    home.route = f"<sip:orig-1@{bench.ip(13)}:5070;lr>"
    register = home.register(phone)
    answer = refused(phone, 504)
    assert "<type>restoration</type>" in answer.text and "initial-registration" in answer.text
    assert answer["P-Asserted-Identity"] == register["Path"]


def test_the_reg_event_changes_and_ends_a_registration(bench):
    home, phone = bench.start("reg_subscription=true", t1_ms=10), bench.phone()
    home.register(phone, identities=f"<{phone.public}>, <tel:+1>")
    subscribe = home.expect("SUBSCRIBE")
    accepted = home.answer(subscribe, 200, {"Expires": 1200})

    def notify(number, states, sender=home):
        body = "".join(f'<registration aor="{aor}" state="active"><contact state="{state}">'
                       f"<uri>{uri_of(phone.contact)}</uri></contact></registration>" for aor,
                       state in states.items())
        sender.request("NOTIFY", uri_of(subscribe["Contact"]), {
            "From": accepted["To"], "To": subscribe["From"], "Call-ID": subscribe["Call-ID"],
            "CSeq": f"{number} NOTIFY", "Event": "reg", "Subscription-State": "active",
            "Content-Type": "application/reginfo+xml"}, f"<reginfo>{body}</reginfo>")
        return sender.receive().status

    assert notify(1, {phone.public: "terminated"}, sender=bench.phone()) == 403
    assert notify(2, {"tel:+1": "terminated", "tel:+2": "active"}) == 200
    assert bench.api("registrations")["registrations"][0]["identities"] == [phone.public, "tel:+2"]
    assert notify(3, {phone.public: "terminated", "tel:+2": "terminated"}) == 200
    refused(phone)
    assert home.expect("SUBSCRIBE")["Expires"] == "0"
    bench.until_zero("ims_registrations", "ims_associations")


def test_a_registration_that_expires_leaves_nothing_behind(bench):
    home, phone = bench.start(t1_ms=10), bench.phone()
    home.register(phone, {"Expires": 1})
    bench.until_zero("ims_registrations", "ims_associations")
    refused(phone)


def test_a_call_whose_session_timer_lapses_is_forgotten(bench):
    home, phone = bench.start("session_timer={required: true, interval: 1, minimum: 1}"), bench.phone()
    home.register(phone)
    _, accepted = call(phone, home, {"Supported": "timer"})
    assert (accepted["Session-Expires"], accepted["Require"]) == ("1;refresher=uac", "timer")
    bench.until_zero("ims_dialogs")


def test_a_short_interval_is_raised_for_a_caller_without_timers(bench):
    home, phone = bench.start("session_timer.required=true"), bench.phone()
    home.register(phone)
    invite, accepted = call(phone, home, {"Session-Expires": 30})
    assert (invite["Session-Expires"], invite["Min-SE"], accepted["Session-Expires"]) == ("90", "90", None)


@pytest.mark.parametrize("offer, allowed", [
    ("m=audio 4 RTP/AVP 0 97 101\r\na=rtpmap:97 amr/8000\r\na=rtpmap:101 telephone-event/8000\r\n",
     "m=audio 0 RTP/AVP 97 101\r\na=rtpmap:97 amr/8000\r\na=rtpmap:101 telephone-event/8000\r\n"),
    ("m=audio 4 RTP/AVP 0\r\n", "m=audio 0 RTP/AVP 96\r\na=rtpmap:96 AMR/8000\r\n")], ids=["some", "none"])
def test_a_488_shows_the_codecs_that_are_allowed(bench, offer, allowed):
    home, phone = bench.start("sdp.codecs=[AMR]"), bench.phone()
    home.register(phone)
    phone.request("INVITE", FAR, body=SDP + offer)
    assert phone.expect(488).text.endswith("t=0 0\r\n" + allowed)


def test_an_unregistered_emergency_caller_gains_only_that_call(bench):
    home = bench.start(f"emergency.ecscf=sip:{bench.ip(31)}", "emergency.numbers.110=urn:service:sos.police")
    ecscf, phone = bench.home(bench.ip(31)), bench.phone()
    phone.request("INVITE", "sip:1-10;phone-context=ims-a.net@ims-a.net;user=phone")
    invite = ecscf.ring()
    assert invite.uri == "urn:service:sos.police"
    accepted = phone.expect(200)
    phone.within(accepted, "ACK", 1)
    ecscf.expect("ACK")
    refused(phone)

    bye = {"From": accepted["To"], "To": accepted["From"], "Call-ID": accepted["Call-ID"],
           "Route": invite["Record-Route"]}
    for sender in (home, ecscf):
        sender.request("BYE", uri_of(phone.contact), bye)
    home.expect(403)
    phone.expect("BYE")


def test_bearer_loss_turns_away_a_call_that_is_ringing(bench):
    home, phone = bench.start(), bench.phone()
    assert "not registered" in bench.api("bearer-loss", {"impu": phone.public})["error"]
    assert "not a SIP or tel URI" in bench.api("bearer-loss", {"impu": "<<"})["error"]
    home.deliver(home.register(phone), "INVITE")
    phone.answer(phone.expect("INVITE"), 180)
    home.expect(180)
    assert bench.api("bearer-loss", {"impu": phone.public})["released"] == 1
    assert "cause=503" in home.expect(500)["Reason"]


def test_a_full_table_turns_away_only_new_phones(bench):
    home, alice, bob = bench.start(network=["limits.registrations=1"]), bench.phone(), bench.phone(user="bob")
    home.register(alice)
    bob.send_register()
    assert bob.expect(503)["Retry-After"]
    home.register(alice)


@pytest.mark.parametrize("setting, complaint", [
    ("security.agreement=required", "needs protection"),
    ("security={protection: ports-only, server_port: 5060}", "port 5060 is used twice"),
    ("security.client_ports=[1]", "two port numbers"),
    ("emergency.ecscf=ecscf.example", "must be a SIP URI"),
    ("emergency.numbers={112: police}", "needs a service URN"),
    ("wrong_route=ignore", "replace")])
def test_a_bad_setting_is_named(bench, setting, complaint):
    assert complaint in run(BIN / "ims-pcscf", *bench.arguments([setting]), "--check", status=2).stderr
