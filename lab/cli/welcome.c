#include "lab/cli/welcome.h"

#include <stdio.h>

#include "common/base/text.h"
#include "lab/launch/api.h"

static void print_phone(const struct network *network, enum side side, bool sample_users)
{
	const struct member *pcscf = network_member(network, ROLE_PCSCF, NULL);
	if (!pcscf)
		return;
	printf("\nA phone of IMS_%c:\n", 'A' + side);
	printf("  outbound proxy   sip:%s (UDP or TCP)\n", netaddr_host_port(&pcscf->advertised).text);
	if (sample_users)
		printf("  identity         sip:user_1_pub@%s\n"
		       "  user name        user_1_priv@%s\n"
		       "  password         ims-secret\n",
		       network->domain, network->domain);
	else
		printf("  domain           %s (`imslab user list` shows its users)\n", network->domain);
}

static void print_text(const struct launch *lab, const struct welcome *what)
{
	const json_t *description = launch_description(lab), *broken = json_object_get(description, "broken");
	printf("The lab is up on net %u, with border %s.\n\n", launch_net(lab),
	       api_text(description, "border"));
	cli_print_table(json_object_get(description, "nodes"),
			(const char *[]){"name", "address", "http", NULL});
	for (enum side side = 0; side < SIDE_COUNT; side++)
		if (launch_is_ours(lab, side))
			print_phone(launch_network(lab, side), side, what->sample_users);
	putchar('\n');
	for (size_t i = 0; i < json_array_size(broken); i++)
		printf("BROKEN ON PURPOSE: %s\n", json_string_value(json_array_get(broken, i)));
	if (what->pcap)
		printf("Capture: %s\n", what->pcap);
	if (!text_equal(what->log, "-"))
		printf("Log: %s\n", what->log);
	char net[16] = "";
	if (launch_net(lab) != LAUNCH_NET_DEFAULT)
		snprintf(net, sizeof net, " --net %u", launch_net(lab));
	printf("`imslab status%s` shows who is registered. %s`imslab down%s` stops the lab.\n", net,
	       what->detached ? "" : "Ctrl-C or ", net);
	fflush(stdout);
}

void welcome(const struct launch *lab, const struct welcome *what)
{
	if (!what->json) {
		print_text(lab, what);
		return;
	}
	json_t *description = api_without_tokens(launch_description(lab));
	json_object_set_new(description, "log", json_string(what->log));
	if (what->pcap)
		json_object_set_new(description, "pcap", json_string(what->pcap));
	cli_print_json(description);
}
