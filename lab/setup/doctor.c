/* imslab doctor: what keeps a configuration from working, and what to do about it. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <sofia-sip/url.h>

#include "common/base/json.h"
#include "common/base/text.h"
#include "lab/cli/commands.h"
#include "lab/launch/api.h"
#include "lab/launch/control.h"
#include "lab/launch/layout.h"
#include "lab/setup/probe.h"

struct doctor {
	struct launch_options options;
	struct cli_arguments arguments;
	struct layout layout;
	json_t *findings;
	unsigned problems;
	struct error detail; /* of the next finding */
};

static void add(struct doctor *doctor, const char *result, const char *check, const char *subject,
		const char *mend)
{
	json_array_append_new(doctor->findings, json_pack("{s:s, s:s, s:s, s:o, s:s*}", "result", result,
							  "check", check, "subject", subject, "detail",
							  json_text(doctor->detail.text), "mend", mend));
	if (doctor->arguments.json)
		return;
	printf("%-8s %-14s %s: %s\n", result, check, subject, doctor->detail.text);
	if (mend)
		printf("%24s-> %s\n", "", mend);
	fflush(stdout);
}

static bool must(struct doctor *doctor, bool ok, const char *check, const char *subject, const char *mend)
{
	doctor->problems += !ok;
	add(doctor, ok ? "ok" : "problem", check, subject, ok ? NULL : mend);
	return ok;
}

static void check_address(struct doctor *doctor, const char *subject, const struct netaddr *address, bool udp,
			  unsigned http_port)
{
	struct netaddr http = netaddr_with_port(address, http_port);
	error_set(&doctor->detail, "%s is free",
		  (netaddr_port(address) ? netaddr_host_port : netaddr_host)(address).text);
	bool ok = probe_bind(address, SOCK_STREAM, &doctor->detail) &&
		  (!udp || probe_bind(address, SOCK_DGRAM, &doctor->detail)) &&
		  probe_bind(&http, SOCK_STREAM, &doctor->detail);
	must(doctor, ok, "address", subject,
	     errno == EADDRINUSE ? "Stop what listens there (`ss -lntup` names it), or choose another port."
	     : errno == EACCES
		     ? "Choose a port above 1023."
		     : "Use an address that `ip address` shows. Behind NAT, the outer one goes in `advertised`.");
}

static void check_addresses(struct doctor *doctor, enum side side)
{
	const struct layout_side *own = &doctor->layout.sides[side];
	const struct network *network = own->network;
	if (netaddr_is_set(&own->phones))
		check_address(doctor, side == SIDE_A ? "phones of a" : "phones of b", &own->phones, true, 0);
	if (!own->ours || own->namespace)
		return;
	for (const struct member *member = network->members; member < network->members + network->member_count;
	     member++)
		if (layout_runs(&doctor->layout, side, member))
			check_address(doctor, member->name, &member->address, member->role != ROLE_HSS,
				      member->http_port);
	if (netaddr_is_set(&network->dns.address) && !network->dns.external)
		check_address(doctor, "DNS server", &network->dns.address, true, 0);
}

static void check_node(struct doctor *doctor, const json_t *node)
{
	json_t *status, *link;
	size_t index;
	if (api_call(node, "GET", "/api/status", NULL, &status, &doctor->detail) != 200)
		must(doctor, false, "node", api_text(node, "name"),
		     "See its log. Off loopback, the file needs an http_token.");
	json_array_foreach(json_object_get(status, "cx"), index, link) {
		bool open = json_is_true(json_object_get(link, "open"));
		error_set(&doctor->detail, "the link to %s is %s", api_text(link, "peer"),
			  open ? "open" : "not open");
		if (!text_equal(api_text(node, "role"), role_key(ROLE_HSS)))
			must(doctor, open, "Cx", api_text(node, "name"),
			     "The HSS must listen on TCP at its `address`, have its `name` as Origin-Host, and accept this node's name.");
	}
	json_decref(status);
}

static void check_reach(struct doctor *doctor, const char *subject, const struct netaddr *from,
			const struct netaddr *to)
{
	int status = probe_options(from, to, &doctor->detail);
	if (status)
		error_set(&doctor->detail, "%s answers OPTIONS with %d", netaddr_host_port(to).text, status);
	if (must(doctor, status, "reachability", subject,
		 "Is it running on that port, and does the firewall let UDP pass both ways?") &&
	    !probe_connect(from, to, &doctor->detail))
		add(doctor, "warning", "TCP", subject,
		    "Requests above 1300 bytes try TCP first. Open that port for TCP too.");
}

static void check_entry_point(struct doctor *doctor, const struct layout_side *own, const struct peer *peer,
			      const char *uri)
{
	const struct network *network = own->network;
	const struct member *exit =
		network_member(network, network->border == BORDER_NONE ? ROLE_SCSCF : ROLE_IBCF, NULL);
	url_t *url = url_make(NULL, uri);
	struct netaddr entry;
	error_set(&doctor->detail, "%s is no SIP URI", uri);
	bool found = url && url->url_host &&
		     probe_resolve(&network->dns.address, url->url_host,
				   url->url_port ? strtoul(url->url_port, NULL, 10) : 0,
				   exit ? exit->address.any.sa_family : AF_INET, &entry, &doctor->detail);
	bool tls = url && (url->url_type == url_sips ||
			   (url->url_params && strcasestr(url->url_params, "transport=tls")));
	su_free(NULL, url);
	if (found)
		error_set(&doctor->detail, "its entry point is %s", netaddr_host_port(&entry).text);
	if (!must(doctor, found, "DNS", peer->domain,
		  "Give the peer `entry_points`, or name its DNS server as `dns` in lab.yaml."))
		return;
	if (network_neighbour_at(network, &entry).peer != peer) {
		error_set(&doctor->detail, "requests from %s would count as a stranger's",
			  netaddr_host(&entry).text);
		add(doctor, "warning", "trust", peer->domain,
		    "List every address that it sends from in the peer's `addresses`.");
	}
	const struct netaddr *from = exit && !exit->external && !own->namespace ? &exit->address : NULL;
	if (tls)
		must(doctor, probe_connect(from, &entry, &doctor->detail), "reachability", peer->domain,
		     "Does it listen for TLS on that port?");
	else
		check_reach(doctor, peer->domain, from, &entry);
}

static void check_own_network(struct doctor *doctor, const struct layout_side *own)
{
	const struct network *network = own->network;
	for (const struct member *server = NULL; (server = network_member(network, ROLE_AS, server));) {
		struct netaddr found;
		error_set(&doctor->detail, "%s knows it", netaddr_host_port(&network->dns.address).text);
		must(doctor,
		     probe_resolve(&network->dns.address, server->name, 0, server->address.any.sa_family,
				   &found, &doctor->detail),
		     "DNS", server->name, "Correct dns.address, or add that name to the server.");
	}
	for (const struct peer *peer = network->peers; peer < network->peers + network->peer_count; peer++) {
		char *by_name = xasprintf("sip:%s", peer->domain);
		for (size_t i = 0; i < doc_item_count(peer->entry_points); i++)
			check_entry_point(doctor, own, peer, doc_item(peer->entry_points, i)->text);
		if (!peer->entry_points)
			check_entry_point(doctor, own, peer, by_name);
		free(by_name);
	}
}

static void check_foreign_network(struct doctor *doctor, const struct layout_side *theirs)
{
	const struct member *pcscf = theirs->network ? network_member(theirs->network, ROLE_PCSCF, NULL) : NULL;
	if (pcscf) {
		check_reach(doctor, pcscf->name, netaddr_is_set(&theirs->phones) ? &theirs->phones : NULL,
			    &pcscf->address);
		return;
	}
	error_set(&doctor->detail, "it names no P-CSCF, so `imslab run` cannot play that network's users");
	add(doctor, "warning", "configuration", theirs->path,
	    "Describe its `pcscf` there, with `external: true`.");
}

static void check_running(struct doctor *doctor, const json_t *lab)
{
	const json_t *nodes = json_object_get(lab, "nodes");
	for (size_t i = 0; i < json_array_size(nodes); i++)
		check_node(doctor, json_array_get(nodes, i));
	for (const struct layout_side *side = doctor->layout.sides; side < doctor->layout.sides + SIDE_COUNT;
	     side++)
		(side->ours ? check_own_network : check_foreign_network)(doctor, side);
}

static void check_fresh_lab(struct doctor *doctor)
{
	for (enum side side = 0; side < SIDE_COUNT; side++)
		check_addresses(doctor, side);
	if (doctor->problems)
		return;
	su_init();
	su_root_t *root = su_root_create(NULL);
	struct launch *lab = launch_start(root, &doctor->options, &doctor->detail);
	if (lab)
		error_set(&doctor->detail, "%zu nodes are ready",
			  json_array_size(json_object_get(launch_description(lab), "nodes")));
	if (must(doctor, lab, "start", "the lab", "Mend what that names."))
		check_running(doctor, launch_description(lab));
	launch_stop(lab, NULL);
	su_root_destroy(root);
	su_deinit();
}

static void examine(struct doctor *doctor)
{
	struct claim claim = {.net = launch_options_net(&doctor->options)};
	if (claim.net == LAUNCH_NET_AUTO && control_claim(&claim, LAUNCH_NET_AUTO, NULL))
		doctor->options.net = claim.net;
	bool loaded = layout_load(&doctor->layout, &doctor->options, claim.net, &doctor->detail);
	if (loaded)
		error_set(&doctor->detail, "it can be read");
	bool usable = must(doctor, loaded, "configuration",
			   doctor->options.conf ? doctor->options.conf : "shipped", "Mend that line.");
	json_t *running = usable && !claim.fd ? control_ask(claim.net, CONTROL_DESCRIBE, NULL) : NULL;
	control_keep_reserved(&claim);
	if (running)
		check_running(doctor, running);
	else if (usable)
		check_fresh_lab(doctor);
	json_decref(running);
	control_release(&claim);
}

int doctor_command(int argc, char **argv)
{
	struct doctor doctor = {.options = {.unwatched = true, .with_idle_ibcf = true}};
	const struct cli_command command = {
		.name = "doctor",
		.about =
			"Checks the configuration, the addresses, Cx, DNS and whether each peer answers, and says what to mend.\n"
			"It uses the running lab, or starts one for the moment. The exit status is 1 if it finds a problem.",
		.lab = &doctor.options,
		.lab_use = CLI_LAB_STARTS,
	};
	cli_parse(&command, argc, argv, &doctor.arguments);
	doctor.findings = json_array();
	examine(&doctor);
	layout_free(&doctor.layout);
	if (doctor.arguments.json)
		cli_print_json(json_pack("{s:O}", "findings", doctor.findings));
	else if (doctor.problems)
		printf("%u problem%s.\n", doctor.problems, doctor.problems == 1 ? "" : "s");
	else
		puts("No problem found from this side. Whether a peer can reach us, only a test case shows.");
	json_decref(doctor.findings);
	return doctor.problems ? CLI_FAILED : CLI_OK;
}
