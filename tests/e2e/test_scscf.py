"""The S-CSCF as registrar and proxy, through a whole lab."""
import signal
import xml.etree.ElementTree as ElementTree

import pytest

from support import BIN, ROOT, SDP, Call, param, run, uri_of, wait_until
from support.auth import PASSWORD, Sim, credentials
from support.subscribers import add_user, contacts

REGINFO = "{urn:ietf:params:xml:ns:reginfo}"


@pytest.fixture(scope="module")
def lab(start_module_lab):
    gateways = "[{prefix: '+49', uri: 'sip:127.10.1.41'}, {prefix: '+4930', uri: 'sip:127.10.1.42'}]"
    return start_module_lab("--without-as", "--set", f"scscf.breakout={gateways}",
                            "--set", "scscf.min_expires_s=1", "--set", "timers.challenge_s=3",
                            "--set", "timers.dns_ms=1500", "--set", "pcscf.emergency.ecscf=sip:127.10.1.31",
                            capture=False)


@pytest.fixture
def new_phone(lab):
    """A phone of a user of its own, with those fields of the HSS's table."""
    return lambda fields=None, **options: lab.phone(add_user(lab, **fields or {}), **options)


def device(number, more=""):
    return {"contact_params": f';+sip.instance="<urn:uuid:{number}>"{more}'}


def ask(phone, status, challenge=None, headers=None, expires=600):
    return phone.ask(phone.build_register(challenge, expires, headers), phone.pcscf, status)


def watch(phone, uri=None):
    phone.final(phone.request("SUBSCRIBE", uri or phone.impu, {"Event": "reg", "Expires": 600}), 200)
    return ElementTree.fromstring(phone.expect("NOTIFY").body)


# Authentication

@pytest.mark.parametrize("authorization, algorithm", [
    (None, "MD5"),
    ('nonce="", algorithm=MD5', "MD5"),
    ('nonce="", algorithm=SHA-256', "SHA-256"),
    ('nonce="from-before-a-restart"', "MD5"),
    ('nonce="from-before-a-restart", algorithm=AKAv1-MD5', "AKAv1-MD5"),
    ('nonce=""', "AKAv1-MD5"),
])
def test_the_register_chooses_the_scheme(new_phone, authorization, algorithm):
    phone = new_phone(register=False)
    value = authorization and (f'Digest username="{phone.impi}", realm="ims-a.net", uri="sip:ims-a.net", '
                               f'response="", {authorization}')
    challenge = ask(phone, 401, headers={"Authorization": value})
    assert param(challenge["WWW-Authenticate"], "algorithm") == algorithm
    ask(phone, 200, challenge)


def test_early_security_counts_only_at_the_bearer_address(lab):
    ask(lab.phone("user_1", auth="early", register=False), 200)
    ask(lab.phone("user_1", auth="early", ip=lab.ip(200), register=False), 401)


def test_a_user_with_one_scheme_is_always_offered_it(new_phone):
    phone = new_phone({"schemes": "aka"}, auth="digest")
    assert param(phone.challenge["WWW-Authenticate"], "algorithm") == "AKAv1-MD5"


def test_auts_moves_the_sequence_number(new_phone):
    phone, own_sqn = new_phone(auth="aka", register=False), 1 << 40
    offer = ask(phone, 401)["WWW-Authenticate"]
    auts = Sim(param(offer, "nonce")).auts(own_sqn)
    answer = f'{credentials(offer, phone.impi, "", "sip:ims-a.net")}, auts="{auts}"'
    challenge = ask(phone, 401, headers={"Authorization": answer})
    assert Sim(param(challenge["WWW-Authenticate"], "nonce")).sqn > own_sqn
    ask(phone, 200, challenge)


def test_a_forged_auts_is_refused(new_phone):
    phone = new_phone(auth="aka", register=False)
    answer = credentials(ask(phone, 401)["WWW-Authenticate"], phone.impi, "", "sip:ims-a.net")
    ask(phone, 403, headers={"Authorization": f'{answer}, auts="{"A" * 19}="'})


@pytest.mark.parametrize("old, new", [("qop=auth, ", "qop=auth,\r\n "), (", algorithm=MD5", "")],
                         ids=["folded", "no algorithm"])
def test_an_answer_may_be_spelt_otherwise(new_phone, old, new):
    phone = new_phone(register=False)
    answer = credentials(ask(phone, 401)["WWW-Authenticate"], phone.impi, PASSWORD, "sip:ims-a.net")
    assert old in answer
    ask(phone, 200, headers={"Authorization": answer.replace(old, new)})


@pytest.mark.slow
def test_an_unanswered_challenge_points_at_the_keys(lab, new_phone):
    phone = new_phone(auth="aka", register=False)
    ask(phone, 401)
    line = lab.wait_for_log(f"the challenge to {phone.impu}")
    assert "unanswered" in line and "K and OP/OPc" in line
    wait_until(lambda: lab.metrics("scscf")["ims_challenges"] == 0)


@pytest.mark.parametrize("auth", ["digest", "aka"])
def test_replayed_credentials_gain_nothing(lab, new_phone, auth):
    victim = new_phone(auth=auth, register=False)
    answer = victim.build_register(ask(victim, 401))
    victim.ask(answer, victim.pcscf, 200)

    thief = lab.phone(victim.user, ip=lab.ip(201), register=False)
    for claim in "", ', integrity-protected="yes"', ', integrity-protected="ip-assoc-yes"':
        replayed = {"Authorization": answer["Authorization"] + claim, "Call-ID": answer["Call-ID"]}
        ask(thief, 401, headers=replayed)
    assert [row["contact"] for row in contacts(lab, victim)] == [uri_of(victim.contact)]


def test_credentials_count_only_for_their_own_identities(lab, new_phone):
    victim, thief = new_phone(register=False), new_phone(register=False)
    ask(thief, 403, headers={"To": f"<{victim.impu}>"})
    ask(thief, 403, ask(thief, 401), headers={"To": f"<{victim.impu}>"})
    # With no name in the first REGISTER, the challenge is the victim's.
    challenge = ask(thief, 401, headers={"To": f"<{victim.impu}>", "Authorization": None})
    ask(thief, 403, challenge, headers={"To": f"<{victim.impu}>"})
    assert not contacts(lab, victim)


def test_a_stranger_gets_403_whatever_it_claims(lab, new_phone):
    phone, stranger = new_phone(), lab.peer(lab.ip(202))
    claims = {"P-Asserted-Identity": f"<{phone.impu}>", "To": f"<{phone.impu}>", "Event": "reg",
              "Via": [stranger.via(), f"SIP/2.0/UDP {lab.ip('pcscf')};branch=z9hG4bKforged"]}
    for method in "REGISTER", "MESSAGE", "SUBSCRIBE", "OPTIONS":
        for route in None, phone.route[1], f"<sip:{lab.ip('scscf')};lr;orig>":
            claims["Via"][0] = stranger.via()
            request = stranger.build(method, phone.impu, {**claims, "Route": route})
            stranger.ask(request, lab.sip("scscf"), 403)
    assert not phone.poll("MESSAGE")


# Registration

def test_a_barred_identity_registers_the_rest_of_its_set(new_phone):
    barred = "sip:001010000000001@ims-a.net"
    phone = new_phone({"impus": f"{barred} tel:+15550001 sip:{{name}}_pub@ims-a.net", "barred": barred},
                      impu=barred)
    assert [uri_of(value) for value in phone.registered.values("P-Associated-URI")] == [
        "tel:+15550001", f"sip:{phone.user}_pub@ims-a.net"]


def test_a_set_that_is_all_barred_cannot_register(lab, new_phone):
    phone = new_phone({"barred": "yes"}, register=False)
    phone.register(status=403)
    wait_until(lambda: [line for line in lab.log().splitlines() if phone.user in line and "barred" in line])


@pytest.mark.parametrize("options", [{}, device(1)], ids=["no instance", "same instance"])
def test_a_new_contact_replaces_the_old_one(lab, new_phone, options):
    old = new_phone(**options)
    new = lab.phone(old.user, **options)
    assert [uri_of(value) for value in new.registered.values("Contact")] == [uri_of(new.contact)]
    new_phone().message(new)
    assert not old.poll("MESSAGE")


def test_a_new_contact_replaces_the_old_one_in_other_sets_too(lab, new_phone):
    old = new_phone({"impus": "sip:{name}_pub@ims-a.net | sip:{name}_work@ims-a.net"})
    new = lab.phone(old.user, impu=f"sip:{old.user}_work@ims-a.net")
    assert contacts(lab, new) and not contacts(lab, old)
    new.impu = old.impu
    new.register()
    new.impu = f"sip:{old.user}_work@ims-a.net"
    assert contacts(lab, new) and contacts(lab, old)


def test_deregistration_needs_no_challenge_and_ends_the_subscriptions(lab, new_phone):
    phone = new_phone(auth="aka")
    watch(phone)
    phone.answers.clear()
    ask(phone, 200, phone.challenge, expires=0)
    assert phone.expect("NOTIFY")["Subscription-State"].startswith("terminated")
    assert lab.api("hss", "a", f"/api/users/{phone.impi}")["user"]["state"] == "not-registered"
    assert not contacts(lab, phone)


def test_deregistration_of_a_user_who_is_not_registered_gets_403(start_lab):
    """TS 29.228 6.1.1.1 has the HSS refuse the UAR, and TS 24.229 5.3.1.3 makes that a 403."""
    lab = start_lab("--without-as", capture=False)
    phone = lab.phone(add_user(lab))
    # Coming after the de-registration, it would assign the S-CSCF again, for the unregistered state.
    wait_until(lambda: lab.metrics("scscf")["ims_subscriptions"] == 1, "the P-CSCF's subscription")
    phone.register(0)
    ask(phone, 403, expires=0)
    phone.register()
    assert contacts(lab, phone)


def test_query_refresh_and_star(lab, new_phone):
    first = new_phone(**device(1))
    second = lab.phone(first.user, **device(2))
    assert len(first.register(headers={"Contact": None, "Expires": None}).values("Contact")) == 2
    assert param(first.register(900).values("Contact")[0], "expires") == "900"
    second.register(600, {"Contact": "*"}, status=400)
    assert "Contact" not in second.register(0, {"Contact": "*"})
    assert not contacts(lab, first)


def test_an_emergency_registration_stands_beside_the_normal_one(lab, new_phone):
    phone = new_phone()
    emergency = lab.phone(phone.user, register=False)
    listed = emergency.register(headers={"Contact": f"<sip:{emergency.address};sos>"}).values("Contact")
    assert len(listed) == 1 and ";sos" in listed[0]
    assert sorted(row["emergency"] for row in contacts(lab, phone)) == [False, True]
    new_phone().message(phone)
    assert not emergency.poll("MESSAGE")


def test_reauthentication_shortens_and_challenges(lab, new_phone):
    phone = new_phone(auth="aka")
    watch(phone)
    ask(phone, 200, phone.challenge)
    lab.imslab("reauthenticate", phone.impu)
    phone.expect(lambda message: b'event="shortened" expires="60"' in message.body)
    ask(phone, 200, ask(phone, 401, phone.challenge))
    refusal = lab.api("scscf", "a", "/api/reauthenticate", {"impu": "x"}, status=404)
    assert "not registered" in refusal["error"]


def test_an_operator_may_give_the_identity_in_angle_brackets(lab, new_phone):
    phone = new_phone()
    assert lab.api("scscf", "a", "/api/reauthenticate", {"impu": f"<{phone.impu}>"})["expires"] == 60
    lab.imslab("reauthenticate", f'"A name" <{phone.impu}>')


# Registration events

def test_a_subscription_to_the_tel_uri_lists_the_set_and_the_parameters(new_phone):
    icsi = '"urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"'
    phone = new_phone({"impus": "sip:{name}_pub@ims-a.net tel:+15550002"},
                      **device(1, f";+g.3gpp.icsi-ref={icsi}"))
    state = watch(phone, "tel:+1-555-0002")
    assert [each.get("aor") for each in state] == [phone.impu, "tel:+15550002"]
    assert [each.get("event") for each in state.iter(f"{REGINFO}contact")] == ["registered", "created"]
    assert {each.get("name"): each.text for each in state.iter(f"{REGINFO}unknown-param")} == {
        "+sip.instance": '"<urn:uuid:1>"', "+g.3gpp.icsi-ref": icsi}


def test_a_subscription_is_refreshed_and_ended(new_phone):
    phone = new_phone()
    request = phone.request("SUBSCRIBE", phone.impu, {"Event": "reg", "Expires": 600})
    subscription = Call(phone, request, phone.final(request, 200), phone.pcscf)
    phone.expect("NOTIFY")
    for seconds, state in (300, "active;expires=300"), (0, "terminated;reason=timeout"):
        phone.final(subscription.send("SUBSCRIBE", {"Event": "reg", "Expires": seconds}), 200)
        assert phone.expect("NOTIFY")["Subscription-State"] == state


# Calls

def test_a_call_forks_and_belongs_to_the_device_that_answers(lab, new_phone):
    caller, idle = new_phone(), new_phone(**device(1))
    taker = lab.phone(idle.user, **device(2))
    sent = caller.request("INVITE", idle.impu, body=SDP)
    ringing, invite = idle.expect("INVITE"), taker.expect("INVITE")
    idle.reply(ringing, 180)
    caller.expect(180)
    taker.reply(invite, 200, body=SDP)
    call = Call(caller, sent, caller.final(sent, 200), caller.pcscf)
    idle.reply(idle.expect("CANCEL"), 200)
    idle.reply(ringing, 487)
    call.send("ACK")

    idle.register(0)
    info = call.send("INFO")
    taker.reply(taker.expect("INFO"), 200)
    caller.final(info, 200)
    taker.register(0)
    assert "480" in caller.expect("BYE")["Reason"]


def test_a_ringing_call_is_cancelled_when_its_caller_is_deregistered(lab, new_phone):
    caller, callee = new_phone(), new_phone()
    sent = caller.request("INVITE", callee.impu, body=SDP)
    callee.reply(callee.expect("INVITE"), 180)
    caller.expect(180)
    lab.imslab("deregister", caller.impu)
    callee.expect("CANCEL")
    caller.final(sent, 480)


@pytest.mark.slow
def test_a_call_is_forgotten_when_its_session_timer_lapses(lab, new_phone):
    caller, callee = new_phone(), new_phone()
    sent = caller.request("INVITE", callee.impu, body=SDP)
    invite = callee.expect("INVITE")
    assert sent["Call-ID"] in str(lab.api("scscf", "a", "/api/dialogs"))
    callee.reply(invite, 200, {"Session-Expires": "2;refresher=uas"}, SDP)
    caller.final(sent, 200)
    wait_until(lambda: sent["Call-ID"] not in str(lab.api("scscf", "a", "/api/dialogs")), "the dialog's end")


def test_a_gruu_reaches_one_device(lab, new_phone):
    caller, other = new_phone(), new_phone(**device(1))
    phone = lab.phone(other.user, register=False, **device(2))
    contact = phone.register(headers={"Supported": "path, gruu"}).values("Contact")[1]
    assert param(contact, "pub-gruu") == f"{phone.impu};gr=urn:uuid:2"
    temporary = param(contact, "temp-gruu")
    assert phone.user not in temporary
    for sender in caller, lab.phone("user_1", "b"):
        for gruu in param(contact, "pub-gruu"), temporary:
            sender.message(phone, uri=gruu)
    phone.register(0)
    caller.final(caller.request("MESSAGE", temporary, body="x"), 404)
    assert not other.poll("MESSAGE")


def test_the_caller_may_demand_a_feature(lab, new_phone):
    caller, voice = new_phone(), new_phone(**device(1, ";audio"))
    video = lab.phone(voice.user, **device(2, ";audio;video"))
    caller.message(video, headers={"Accept-Contact": "*;video;require;explicit"})
    assert not voice.poll("MESSAGE")
    caller.message(voice, headers={"Reject-Contact": "*;video"})
    demand = {"Accept-Contact": "*;automata;require;explicit"}
    caller.final(caller.request("MESSAGE", voice.impu, demand, "x"), 480)
    assert not video.poll("MESSAGE")


@pytest.mark.parametrize("tag", ["text", 'extensions="100rel"'])
def test_every_base_tag_counts_as_a_feature(lab, new_phone, tag):
    caller, voice = new_phone(), new_phone(**device(1, ";audio"))
    capable = lab.phone(voice.user, **device(2, f";{tag}"))
    caller.message(capable, headers={"Accept-Contact": f"*;{tag};require;explicit"})
    assert not voice.poll("MESSAGE")
    caller.message(voice, headers={"Reject-Contact": f"*;{tag}"})
    assert not capable.poll("MESSAGE")


def test_a_number_is_found_in_any_spelling(new_phone):
    caller, callee = new_phone(), new_phone({"impus": "sip:{name}_pub@ims-a.net tel:+15550003"})
    for uri in "tel:+1-555-0003", "sip:+15550003@IMS-A.net;user=phone", "sip:%2B15550003@ims-a.net":
        caller.message(callee, uri=uri)


@pytest.mark.parametrize("uri, host", [("tel:+49891234", 41), ("tel:+49-30-1234", 42)])
def test_the_longest_prefix_chooses_the_gateway(lab, new_phone, uri, host):
    assert new_phone().message(lab.peer(lab.ip(host), 5060), uri=uri).uri == uri


@pytest.mark.parametrize("uri, status", [
    ("sip:nobody@ims-a.net", 404), ("sip:user_9_pub@ims-a.net", 480), ("tel:+19999999", 404),
    ("sip:x@hss.ims-a.net", 404), ("mailto:x@ims-a.net", 416), ("sips:user_1_pub@ims-b.net", 416),
    ("sips:user_1_pub@ims-a.net", 404), ("sip:x@nowhere.example", 404),
])
def test_what_leads_nowhere_is_refused(new_phone, uri, status):
    caller = new_phone()
    caller.final(caller.request("INVITE", uri, body=SDP), status)


@pytest.mark.slow
def test_silent_dns_gives_504_and_service_returns_with_it(lab, new_phone):
    caller, callee = new_phone(), lab.phone("user_5")
    lab.signal("dns", number=signal.SIGSTOP)
    try:
        caller.final(caller.request("MESSAGE", "tel:+33633348275", body="x"), 504)
    finally:
        lab.signal("dns", number=signal.SIGCONT)
    caller.message(callee, uri="tel:+33633348275")


@pytest.mark.parametrize("setting, complaint", [
    ("scscf.min_expire_s=5", "min_expires_s"),
    ("scscf.max_expires_s=5", "is above max_expires_s"),
    ("scscf.breakout=[{prefix: 4x, uri: 'sip:gw.test'}]", "is not digits"),
    ("scscf.breakout=[{prefix: '+4', uri: gw.test}]", "is not a SIP URI"),
    ("scscf.shared_ifc_sets={one: a.xml}", "named by a number"),
    ("scscf.shared_ifc_sets={1: missing.xml}", "missing.xml"),
    ("scscf.services=[audio]", "must map"),
])
def test_a_bad_setting_is_named(setting, complaint):
    result = run(BIN / "ims-scscf", "-c", ROOT / "conf/ims-a.yaml", "--check", "--set", setting, status=2)
    assert complaint in result.stderr
