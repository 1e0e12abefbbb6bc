"""Filter criteria and the ISC interface, with application servers driven by hand."""
import pytest

from support import SDP, Call, param, token, uri_of, wait_until
from support.subscribers import Server, add_user, contacts

FIRST, SECOND, UNTRUSTED, SILENT = 22, 23, 24, 25
SHARED_SET = 7


def spt(trigger, group=0):
    return f"<SPT><ConditionNegated>0</ConditionNegated><Group>{group}</Group>{trigger}</SPT>"


def header(name):
    return f"<SIPHeader><Header>{name}</Header></SIPHeader>"


def ifc(server, *triggers, cnf=True):
    return ("<InitialFilterCriteria><Priority>1</Priority><TriggerPoint>"
            f"<ConditionTypeCNF>{int(cnf)}</ConditionTypeCNF>{''.join(triggers)}</TriggerPoint>"
            f"<ApplicationServer><ServerName>{server}</ServerName></ApplicationServer>"
            "</InitialFilterCriteria>")


@pytest.fixture(scope="module")
def lab(start_module_lab, tmp_path_factory):
    shared_set = tmp_path_factory.mktemp("sets") / "shared.xml"
    shared_set.write_text(ifc(f"sip:as-{FIRST}.ims-a.net", spt("<Method>MESSAGE</Method>")))
    settings = [f"as.{index}={{name: as-{host}.ims-a.net, address: 127.10.1.{host}, external: true, "
                f"trusted: {host != UNTRUSTED}}}" for index, host in enumerate(range(FIRST, SILENT + 1), 1)]
    settings += [f"scscf.shared_ifc_sets={{{SHARED_SET}: {shared_set}}}"]
    return start_module_lab("--only", "a", "--without-as", *(f"--set={each}" for each in settings),
                            capture=False)


@pytest.fixture(scope="module")
def servers(lab):
    with Server(lab, FIRST) as one, Server(lab, SECOND) as two, Server(lab, UNTRUSTED) as three:
        yield one, two, three


@pytest.fixture
def first(servers):
    return servers[0]


@pytest.fixture
def second(servers):
    return servers[1]


@pytest.fixture
def new_phone(lab):
    def make(criteria=None, register=True, **fields):
        return lab.phone(add_user(lab, criteria=criteria, **fields), register=register)
    return make


def taken(server, sent, status=200):
    """The server answers the request itself. Returns it as it arrived."""
    request = server.expect(lambda message: not message.status and message["Call-ID"] == sent["Call-ID"])
    server.reply(request, status)
    return request


def visits(server, phone, method="MESSAGE", uri="sip:nobody@ims-a.net", headers=None, body="x"):
    """Whether the request goes to the server. Otherwise the network finds nobody."""
    sent = phone.request(method, uri, headers, body)

    def outcome():
        if request := server.poll(lambda message: message.method == method
                                  and message["Call-ID"] == sent["Call-ID"]):
            server.reply(request, 603)
        return phone.poll(lambda message: message.status >= 200 and message.branch == sent.branch)

    status = wait_until(outcome, "a final response").status
    assert status in (404, 603)
    return status == 603


@pytest.mark.parametrize("trigger, hit, miss", [
    ({"method": "OPTIONS"}, {"method": "OPTIONS", "body": ""}, {}),
    ({"request_uri": "vote-[0-9]+@"}, {"uri": "sip:vote-12@ims-a.net"}, {"uri": "sip:vote-x@ims-a.net"}),
    ({"header": "Subject"}, {"headers": {"s": "any"}}, {}),
    ({"header": "X-Class: ^gold"}, {"headers": {"X-Class": "gold"}}, {"headers": {"X-Class": "no gold"}}),
    ({"header": "!Subject", "method": "MESSAGE"}, {}, {"headers": {"Subject": "any"}}),
    ({"sdp": "m: ^video"}, {"method": "INVITE", "body": SDP.replace("audio", "video")},
     {"method": "INVITE", "body": SDP}),
], ids=["method", "request uri", "header", "header content", "negation", "sdp"])
def test_each_kind_of_trigger(new_phone, first, trigger, hit, miss):
    phone = new_phone([{**trigger, "server": first.uri}])
    assert visits(first, phone, **hit)
    assert not visits(first, phone, **miss)


@pytest.mark.parametrize("cnf, matching", [(True, {"AC", "BC"}), (False, {"C", "AB", "AC", "BC"})],
                         ids=["(A or B) and C", "(A and B) or C"])
def test_normal_forms(new_phone, first, cnf, matching):
    triggers = spt(header("X-A"), 0), spt(header("X-B"), 0), spt(header("X-C"), 1)
    phone = new_phone(ifc(first.uri, *triggers, cnf=cnf))
    assert matching == {names for names in ("", "A", "B", "C", "AB", "AC", "BC")
                        if visits(first, phone, headers={f"X-{name}": "1" for name in names})}


def test_a_shared_set(new_phone, first):
    assert visits(first, new_phone(shared_sets=str(SHARED_SET)))
    assert not visits(first, new_phone())


def test_a_chain_goes_by_priority_and_keeps_the_edits(new_phone, first, second):
    callee = new_phone()
    caller = new_phone([{"method": "MESSAGE", "priority": 20, "server": first.uri},
                        {"method": "MESSAGE", "priority": 3, "server": second.uri}])
    sent = caller.request("MESSAGE", callee.impu, body="x")
    at_second = second.expect("MESSAGE")
    from_second = second.forward(at_second, headers={"X-Seen": "second"})
    at_first = first.expect("MESSAGE")
    from_first = first.forward(at_first)
    arrived = callee.expect("MESSAGE")
    assert arrived["X-Seen"] == "second" and "P-Served-User" not in arrived
    callee.reply(arrived, 200)
    first.relay(at_first, from_first)
    second.relay(at_second, from_second)
    caller.final(sent, 200)


def test_terminating_cases_follow_the_registration(new_phone, first, second):
    caller = new_phone()
    callee = new_phone([{"case": "terminating", "server": first.uri},
                        {"case": "terminating_unregistered", "server": second.uri}], register=False)
    served = taken(second, caller.request("MESSAGE", callee.impu, body="x"))["P-Served-User"]
    assert served == f"<{callee.impu}>;sescase=term;regstate=unreg"
    callee.register()
    served = taken(first, caller.request("MESSAGE", callee.impu, body="x"))["P-Served-User"]
    assert served == f"<{callee.impu}>;sescase=term;regstate=reg"


def test_a_server_originates_for_a_user_registered_or_not(lab, new_phone, servers):
    first, second, untrusted = servers
    user = new_phone([{"case": "originating_unregistered", "server": second.uri}], register=False)
    callee = new_phone()
    headers = {"Route": f"<sip:{lab.ip('scscf')};lr;orig>", "P-Asserted-Identity": f"<{user.impu}>"}

    sent = first.send(first.build("MESSAGE", callee.impu, headers, "x"), first.scscf)
    assert taken(second, sent)["P-Served-User"] == f"<{user.impu}>;sescase=orig;regstate=unreg"
    first.final(sent, 200)

    user.register()
    sent = first.send(first.build("MESSAGE", callee.impu, headers, "x"), first.scscf)
    assert uri_of(taken(callee, sent)["P-Asserted-Identity"]) == user.impu
    assert param(first.final(sent, 200)["P-Charging-Vector"], "term-ioi") == "Type 3 ims-a.net"
    untrusted.ask(untrusted.build("MESSAGE", callee.impu, headers, "x"), untrusted.scscf, 403)


def test_a_b2bua_goes_on_in_a_dialog_of_its_own(new_phone, first):
    callee, caller = new_phone(), new_phone([{"method": "INVITE", "server": first.uri}])
    sent = caller.request("INVITE", callee.impu, body=SDP)
    invite = first.expect("INVITE")
    incoming = Call(first, invite, first.reply(invite, 200, body=SDP), first.scscf)
    call = Call(caller, sent, caller.final(sent, 200), caller.pcscf)
    call.send("ACK")

    headers = {"Route": invite.values("Route")[1:], "P-Asserted-Identity": invite["P-Asserted-Identity"]}
    leg = first.send(first.build("INVITE", callee.impu, headers, SDP), first.scscf)
    arrived = callee.expect("INVITE")
    assert arrived["Call-ID"] != sent["Call-ID"] and uri_of(arrived["P-Asserted-Identity"]) == caller.impu
    answered = Call(callee, arrived, callee.reply(arrived, 200, body=SDP), callee.pcscf)
    outgoing = Call(first, leg, first.final(leg, 200), first.scscf)
    outgoing.send("ACK")
    answered.hang_up(outgoing)
    incoming.hang_up(call)


def test_retargeting_ends_the_terminating_criteria_and_starts_those_for_diversion(new_phone, first, second):
    caller, target = new_phone(), new_phone()
    callee = new_phone([{"case": "terminating", "server": first.uri},
                        {"case": "terminating", "server": first.uri},
                        {"case": "originating_cdiv", "server": second.uri}])
    sent = caller.request("MESSAGE", callee.impu, body="x")
    at_first = first.expect("MESSAGE")
    from_first = first.forward(at_first, target.impu)
    at_second = second.expect("MESSAGE")
    assert at_second["P-Served-User"] == f"<{callee.impu}>;orig-cdiv;regstate=reg"
    from_second = second.forward(at_second)
    assert uri_of(taken(target, sent)["P-Asserted-Identity"]) == caller.impu
    second.relay(at_second, from_second)
    first.relay(at_first, from_first)
    caller.final(sent, 200)
    assert not callee.poll("MESSAGE") and not first.poll("MESSAGE")


def test_an_error_from_beyond_the_server_is_not_its_failure(new_phone, first):
    callee = new_phone()
    caller = new_phone([{"method": "MESSAGE", "server": first.uri, "handling": "continue"}])
    sent = caller.request("MESSAGE", callee.impu, body="x")
    request = first.expect("MESSAGE")
    forwarded = first.forward(request)
    taken(callee, sent, 500)
    first.relay(request, forwarded)
    caller.final(sent, 500)
    assert not callee.poll("MESSAGE")


def test_a_server_that_was_passed_over_cannot_send_the_request_again(new_phone, first):
    callee, caller = new_phone(), new_phone([{"method": "MESSAGE", "server": first.uri}])
    sent = caller.request("MESSAGE", callee.impu, body="x")
    request = taken(first, sent, 503)
    taken(callee, sent)
    caller.final(sent, 200)
    first.final(first.forward(request), 403)


def test_a_dead_server_is_handled_by_default(lab, new_phone):
    callee, server = new_phone(), f"sip:{lab.ip(SILENT)}"
    new_phone([{"method": "MESSAGE", "server": server, "handling": "continue"}]).message(callee)
    caller = new_phone([{"method": "MESSAGE", "server": server, "handling": "terminate"}])
    caller.final(caller.request("MESSAGE", callee.impu, body="x"), 504)


def test_an_untrusted_server_neither_sees_a_private_identity_nor_changes_it(new_phone, servers):
    first, _, untrusted = servers
    caller = new_phone([{"method": "MESSAGE", "server": each.uri} for each in (untrusted, first)])
    sent = caller.request("MESSAGE", "sip:nobody@ims-a.net", {"Privacy": "id"}, "x")
    request = untrusted.expect("MESSAGE")
    assert "P-Asserted-Identity" not in request and "P-Served-User" not in request
    forwarded = untrusted.forward(request, headers={"P-Asserted-Identity": "<sip:boss@ims-a.net>"})
    assert taken(first, sent).values("P-Asserted-Identity") == [f"<{caller.impu}>"]
    untrusted.relay(request, forwarded)


def test_both_spellings_of_a_local_number_find_the_user_and_the_criteria(new_phone, first, second):
    trigger = {"request_uri": "2723", "method": "MESSAGE"}
    caller = new_phone([{**trigger, "server": first.uri}])
    callee = new_phone([{**trigger, "server": second.uri}],
                       impus="sip:{name}_pub@ims-a.net tel:2723;phone-context=ims-a.net")
    for uri in "tel:2723;phone-context=ims-a.net", "sip:2723;phone-context=ims-a.net@ims-a.net;user=phone":
        sent = caller.request("MESSAGE", uri, body="x")
        at_first = first.expect("MESSAGE")
        from_first = first.forward(at_first)
        at_second = second.expect("MESSAGE")
        from_second = second.forward(at_second)
        taken(callee, sent)
        second.relay(at_second, from_second)
        first.relay(at_first, from_first)
        caller.final(sent, 200)


def test_a_wildcarded_service_identity_is_served_by_its_criteria(lab, new_phone, first):
    add_user(lab, type="service", impus="sip:room-!.*!@ims-a.net", password=None, k=None, op=None,
             criteria=[{"method": "MESSAGE", "server": first.uri}])
    caller = new_phone()
    for room in token(), token():
        sent = caller.request("MESSAGE", f"sip:room-{room}@ims-a.net", body="x")
        assert uri_of(taken(first, sent)["P-Served-User"]) == sent.uri
        caller.final(sent, 200)


def test_new_criteria_apply_to_a_user_who_is_registered(lab, new_phone, first):
    phone, criteria = new_phone(), [{"method": "MESSAGE", "server": first.uri}]
    lab.api("hss", "a", f"/api/users/{phone.impi}", {"criteria": criteria}, method="PATCH")
    assert visits(first, phone)


def told(server, phone, status=200):
    request = server.expect(lambda message: message.method == "REGISTER" and phone.impu in message["To"])
    server.reply(request, status)
    return request


def test_third_party_register_from_first_to_last(lab, new_phone, first):
    phone = new_phone([{"method": "REGISTER", "server": first.uri, "service_info": "a<b",
                        "include_register": True}])
    request = told(first, phone)
    assert request["Expires"] == "600" and request["Content-Type"].startswith("multipart/mixed")
    for part in "<service-info>a&lt;b</service-info>", "\r\n\r\nREGISTER sip:", "\r\n\r\nSIP/2.0 200":
        assert part in request.text
    phone.register(900)
    assert told(first, phone)["Expires"] == "900"
    lab.imslab("deregister", phone.impu)
    assert told(first, phone)["Expires"] == "0"


def test_a_trigger_on_the_type_of_registration(new_phone, first):
    trigger = "<Method>REGISTER</Method><Extension><RegistrationType>2</RegistrationType></Extension>"
    phone = new_phone(ifc(first.uri, spt(trigger)))
    phone.register()
    phone.register(0)
    assert told(first, phone)["Expires"] == "0"


def test_a_needed_server_that_fails_its_register_ends_the_registration(lab, new_phone, first):
    phone = new_phone([{"method": "REGISTER", "server": first.uri, "handling": "terminate"}])
    told(first, phone, 500)
    assert told(first, phone)["Expires"] == "0"
    assert not contacts(lab, phone)


def test_only_a_trusted_server_may_watch_a_registration(new_phone, servers):
    first, _, untrusted = servers
    phone = new_phone()
    for server, status in (untrusted, 403), (first, 200):
        fetch = server.build("SUBSCRIBE", phone.impu, {"Event": "reg", "Expires": 0})
        server.ask(fetch, server.scscf, status)
    notify = first.expect("NOTIFY")
    first.reply(notify, 200)
    assert uri_of(phone.contact) in notify.text
