#include "icscf/icscf.h"

static bool configure(void *state, struct node *node, struct error *error)
{
	struct icscf *icscf = state;

	icscf->network = node->network;
	return member_decode(node->self, NULL, NULL, error) && select_check_capabilities(node->network, error);
}

static bool start(void *state, struct node *node, struct error *error)
{
	struct icscf *icscf = state;

	icscf->proxy = proxy_create(node, &icscf_proxy_ops, icscf, error);
	icscf->cx = icscf->proxy ? cx_connect(node, NULL, icscf, error) : NULL;
	return icscf->cx != NULL;
}

static void status(void *state, json_t *json)
{
	cx_add_status(((const struct icscf *)state)->cx, json);
}

static void stop(void *state)
{
	struct icscf *icscf = state;

	proxy_destroy(icscf->proxy);
	cx_close(icscf->cx);
}

int main(int argc, char **argv)
{
	static const struct node_program program = {
		.role = ROLE_ICSCF,
		.name = "ims-icscf",
		.summary = "The Interrogating-CSCF: finds the S-CSCF that serves a user (TS 24.229 5.3).",
		.rules = icscf_rules,
		.rule_count = RULE_ICSCF_COUNT,
		.state_size = sizeof(struct icscf),
		.configure = configure,
		.start = start,
		.status = status,
		.stop = stop,
	};

	return node_main(&program, argc, argv);
}
