/* The values of variables: what the scene says, or else what the traffic shows. */
#include "common/base/text.h"
#include "lab/capture/sip.h"
#include "lab/check/parse.h"
#include "lab/check/stage.h"

#include <stdlib.h>
#include <string.h>

static char *copy_present(struct span text)
{
	return text.size ? span_copy(text) : NULL;
}

/* An IOI can be any text, so a foreign network's is the one it gives itself. It is never the other's domain. */
static char *learn_ioi(const struct stage *stage, int network)
{
	const struct place place = {.party = PLACE_ANY, .network = network, .role = PLACE_ANY};
	const char *other = capture_domain(stage->capture, stage->networks[!network]);
	for (size_t i = 0; stage->scene->searched && i < stage->count; i++) {
		const struct capture_message *message = stage->messages[i];
		if (message->interface != CAPTURE_ON_NNI || !stage_is_at(stage, &message->from, &place))
			continue;
		struct span ioi = capture_param(capture_value(message, "P-Charging-Vector"),
						message->request ? "orig-ioi" : "term-ioi");
		if (span_starts_nocase(ioi, "Type "))
			ioi = span_trim(span_skip(ioi, strlen("Type 1")));
		if (ioi.size && !(other && span_is_nocase(ioi, other)))
			return span_copy(ioi);
	}
	return xstrdup(capture_domain(stage->capture, stage->networks[network]));
}

/* The first 200 that leaves the party with a binding, or -1. */
static long find_registration(const struct stage *stage, const struct place *party)
{
	for (size_t i = 0; i < stage->count; i++) {
		const struct capture_message *message = stage->messages[i];
		if (message->status == 200 && span_is(message->method, "REGISTER") &&
		    stage_is_at(stage, &message->to, party) && capture_value(message, "Contact").size)
			return (long)i;
	}
	return -1;
}

/* From the first message that the party sends with such a header. */
static struct span first_sent(const struct stage *stage, const struct place *party, const char *of_request,
			      const char *of_response)
{
	for (size_t i = 0; i < stage->count; i++) {
		const struct capture_message *message = stage->messages[i];
		if (message->protocol != CAPTURE_SIP || !stage_is_at(stage, &message->from, party))
			continue;
		struct span value = capture_value(message, message->request ? of_request : of_response);
		if (value.size)
			return value;
	}
	return (struct span){0};
}

/* A party that never speaks is the one whom a phone tries in vain to reach. */
static struct span called_in_vain(const struct stage *stage)
{
	for (size_t i = 0; i < stage->count; i++) {
		const struct capture_message *message = stage->messages[i];
		if (message->interface == CAPTURE_ON_GM && !span_is(message->method, "REGISTER") &&
		    (message->status == 404 || message->status == 408 || message->status == 480))
			return capture_value(message, "To");
	}
	return (struct span){0};
}

static struct capture_uri associated(const struct capture_message *registration, const char *scheme)
{
	for (struct capture_header header = {0};
	     capture_next_value(registration, "P-Associated-URI", &header);) {
		struct capture_uri uri = capture_name_addr(header.value);
		if (span_starts_nocase(uri.scheme, scheme))
			return uri;
	}
	return (struct capture_uri){0};
}

static char *learn_from_registration(const struct capture_message *ok, struct span property)
{
	struct capture_uri tel = associated(ok, "tel"), sip = associated(ok, "sip");
	struct span domain = sip.host.size ? sip.host : capture_name_addr(capture_value(ok, "To")).host;
	if (span_is(property, "default"))
		return copy_present(associated(ok, "").text);
	if (span_is(property, "display"))
		return copy_present(associated(ok, "").display);
	if (span_is(property, "sip"))
		return copy_present(sip.text);
	if (span_is(property, "tel"))
		return copy_present(tel.text);
	if (span_is(property, "number"))
		return copy_present(tel.user);
	return tel.user.size ? xasprintf("sip:%.*s@%.*s;user=phone", SPAN_ARGS(tel.user), SPAN_ARGS(domain))
			     : NULL;
}

static char *learn_address(const struct casting *casting)
{
	char text[CAPTURE_ADDRESS_TEXT];
	if (!casting->actor && !casting->has_address)
		return NULL;
	struct capture_address address = casting->actor ? casting->actor->address : casting->address;
	address.port = 0;
	return xstrdup(capture_address_format(&address, text));
}

static char *learn_protected_port(const struct stage *stage, const struct place *party, const char *name)
{
	for (size_t i = 0; i < stage->count; i++) {
		const struct capture_message *message = stage->messages[i];
		if (message->status == 401 && stage_is_at(stage, &message->to, party))
			return copy_present(capture_param(capture_value(message, "Security-Server"), name));
	}
	return NULL;
}

static char *learn_of_party(const struct stage *stage, int index, struct span property)
{
	const struct place party = {.party = index};
	if (span_is(property, "ip"))
		return learn_address(&stage->cast[index]);
	if (span_starts_nocase(property, "pcscf-"))
		return learn_protected_port(stage, &party,
					    span_is(property, "pcscf-port-s") ? "port-s" : "port-c");
	if (span_is(property, "private"))
		return copy_present(
			capture_param(first_sent(stage, &party, "Authorization", "Authorization"), "username"));
	if (span_is(property, "contact"))
		return copy_present(capture_name_addr(first_sent(stage, &party, "Contact", "Contact")).text);

	long registration = find_registration(stage, &party);
	if (!span_is(property, "public") && !span_is(property, "domain"))
		return registration < 0 ? NULL
					: learn_from_registration(stage->messages[registration], property);
	struct span own = registration < 0 ? first_sent(stage, &party, "From", "To")
					   : capture_value(stage->messages[registration], "To");
	struct capture_uri identity =
		capture_name_addr(own.size || stage->scene->partial ? own : called_in_vain(stage));
	return copy_present(span_is(property, "public") ? identity.text : identity.host);
}

char *stage_variable(const struct stage *stage, struct span name)
{
	for (size_t i = 0; i < stage->scene->variable_count; i++) {
		const struct check_variable *variable = &stage->scene->variables[i];
		if (span_is(name, variable->name) && variable->value && variable->value[0])
			return xstrdup(variable->value);
	}
	struct span property = name, owner;
	span_split(&property, '.', &owner);
	int network = parse_choice(owner, check_network_names, CHECK_NETWORKS);
	if (network < 0)
		return learn_of_party(
			stage, parse_choice(owner, stage->list->parties, stage->list->party_count), property);
	if (span_is(property, "ioi"))
		return learn_ioi(stage, network);
	return xstrdup(capture_domain(stage->capture, stage->networks[network]));
}
