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

static void place(struct survey_node *node)
{
	static const uint8_t loopback[] = {[10] = 0xff, 0xff, 127};
	const uint8_t *ip = node->address.ip + sizeof loopback - 1;

	if (memcmp(node->address.ip, loopback, sizeof loopback) || !ip[1] || (ip[2] != 1 && ip[2] != 2))
		return;
	for (size_t i = 0; i < ARRAY_SIZE(plan); i++) {
		if (ip[3] >= plan[i].first && ip[3] <= plan[i].last && !(node->host->shared && node->relays)) {
			survey_claim_role(node, plan[i].role, EVIDENCE_PLAN);
			node->network = ip[2] == 1 ? "a" : "b";
		}
	}
}

static bool is_entry_point(const struct survey_node *node)
{
	return node->role == CAPTURE_ROLE_ICSCF || node->role == CAPTURE_ROLE_IBCF;
}

void survey_apply_plan(struct survey *survey)
{
	size_t inner_nodes[2] = {0};

	for (struct survey_node *node = survey->nodes; node; node = node->hh.next) {
		if (node->leader || node->actor)
			continue;
		place(node);
		if (node->network && node->role != CAPTURE_ROLE_DNS && node->role != CAPTURE_ROLE_UE &&
		    !is_entry_point(node))
			inner_nodes[node->network[0] - 'a']++;
	}
	/* An entry point with nothing behind it, facing a network that is in full view, stands for its network.
	 */
	for (struct survey_node *node = survey->nodes; node; node = node->hh.next)
		if (node->role_evidence == EVIDENCE_PLAN && is_entry_point(node) &&
		    !inner_nodes[node->network[0] - 'a'] && inner_nodes['b' - node->network[0]])
			node->role = CAPTURE_ROLE_PEER;
}
