/* The lab's own addresses say who is there: 127.N.1.x is network a, and 127.N.2.x network b. */
#include "lab/capture/infer/survey.h"

static const struct {
	uint8_t first, last;
	enum capture_role role;
} plan[] = {
	{11, 11, CAPTURE_ROLE_PCSCF}, {12, 12, CAPTURE_ROLE_ICSCF}, {13, 13, CAPTURE_ROLE_SCSCF},
	{14, 14, CAPTURE_ROLE_IBCF},  {15, 15, CAPTURE_ROLE_HSS},   {21, 29, CAPTURE_ROLE_AS},
	{31, 31, CAPTURE_ROLE_ECSCF}, {41, 41, CAPTURE_ROLE_MGCF},  {53, 53, CAPTURE_ROLE_DNS},
	{101, 199, CAPTURE_ROLE_UE},
};

void survey_apply_plan(struct survey_node *node)
{
	static const uint8_t loopback[] = {[10] = 0xff, 0xff, 127};
	const uint8_t *ip = node->address.ip + sizeof loopback - 1;

	if (memcmp(node->address.ip, loopback, sizeof loopback) || !ip[1] || (ip[2] != 1 && ip[2] != 2))
		return;
	for (size_t i = 0; i < ARRAY_SIZE(plan); i++) {
		if (ip[3] < plan[i].first || ip[3] > plan[i].last || (node->host->shared && node->relays))
			continue;
		survey_claim_role(node, plan[i].role, EVIDENCE_PLAN);
		/* A phone's network is its home, wherever it is. */
		if (!node->identity.data)
			node->network = ip[2] == 1 ? "a" : "b";
	}
}
