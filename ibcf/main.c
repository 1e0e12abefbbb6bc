#include "common/base/log.h"
#include "common/base/text.h"
#include "ibcf/ibcf.h"

static const struct doc_field fields[] = {
	{DOC_FIELD(struct ibcf_settings, hiding_key, DOC_TEXT)},
	{DOC_FIELD(struct ibcf_settings, session_timer, DOC_SECTION), .fields = session_timer_fields},
	{0},
};

static bool configure(void *state, struct node *node, struct error *error)
{
	struct ibcf *ibcf = state;

	ibcf->network = node->network;
	ibcf->settings.session_timer = SESSION_TIMER_DEFAULTS;
	if (!member_decode(node->self, fields, &ibcf->settings, error))
		return false;
	ibcf->key = hiding_key_from(ibcf->settings.hiding_key);
	return network_member(node->network, ROLE_ICSCF, NULL) ||
	       doc_error(node->network->doc, error, "the IBCF needs an 'icscf' section");
}

static bool start(void *state, struct node *node, struct error *error)
{
	struct ibcf *ibcf = state;

	if (text_starts(ibcf->settings.hiding_key, "sample") && !netaddr_is_loopback(&node->self->address))
		log_warning(
			"listening off loopback with a sample ibcf.hiding_key: anybody can open the tokens");
	if (!(ibcf->proxy = proxy_create(node, &ibcf_proxy_ops, ibcf, error)))
		return false;
	node_ready(node);
	return true;
}

static void stop(void *state)
{
	proxy_destroy(((struct ibcf *)state)->proxy);
}

int main(int argc, char **argv)
{
	static const struct node_program program = {
		.role = ROLE_IBCF,
		.name = "ims-ibcf",
		.summary =
			"The Interconnection Border Control Function: screens and hides at the network's edge (TS 24.229 5.10).",
		.rules = ibcf_rules,
		.rule_count = RULE_IBCF_COUNT,
		.state_size = sizeof(struct ibcf),
		.configure = configure,
		.start = start,
		.stop = stop,
	};

	return node_main(&program, argc, argv);
}
