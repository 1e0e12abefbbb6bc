#include "common/transport/flow.h"

#include "common/base/json.h"
#include "common/base/text.h"

static const char *const transport_names[] = {"udp", "tcp", "tls"};

const char *transport_name(enum transport transport)
{
	return transport_names[transport];
}

bool transport_parse(enum transport *transport, const char *name)
{
	for (enum transport each = TRANSPORT_UDP; each <= TRANSPORT_TLS; each++) {
		if (text_equal_nocase(name, transport_names[each])) {
			*transport = each;
			return true;
		}
	}
	return false;
}

json_t *flow_to_json(const struct flow *flow)
{
	return json_pack("{ss ss si}", "remote", netaddr_host_port(&flow->remote).text, "transport",
			 transport_name(flow->transport), "local_port", flow->local_port);
}

bool flow_from_json(struct flow *flow, const json_t *json)
{
	if (!transport_parse(&flow->transport, json_member_text(json, "transport")))
		flow->transport = TRANSPORT_UDP;
	flow->local_port = json_integer_value(json_object_get(json, "local_port"));
	return netaddr_parse(&flow->remote, json_member_text(json, "remote"), 0);
}
