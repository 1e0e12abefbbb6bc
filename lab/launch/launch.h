/* A lab: the node processes of two networks, their DNS server and the collector of their mirrors.
 * Whatever becomes of this process, even SIGKILL, the processes that it started end with it. */
#pragma once

#include <sofia-sip/su_wait.h>

#include "common/config/network.h"
#include "lab/cli/cli.h"
#include "lab/collector/collector.h"

enum side {
	SIDE_A,
	SIDE_B,
	SIDE_COUNT,
};

const char *side_name(enum side side); /* "a" */

#define LAUNCH_NET_DEFAULT 10
#define LAUNCH_NET_AUTO 1000 /* --net auto: the first free one of 130 to 249 */

/* Zeroed, it means the shipped configuration on net 10. */
struct launch_options {
	unsigned net;
	const char *conf;   /* a folder in the form of conf/ */
	const char *border; /* none, ibcf or hiding; NULL: as configured */
	const char *only;   /* "a" or "b": the other network is somebody else's */
	const char *store;
	bool without_as;
	bool with_idle_ibcf;      /* start the IBCF also where `border` is none */
	bool unwatched;           /* the nodes do not mirror, and launch_collector() is NULL */
	struct cli_list nodes;    /* if any, start only these: roles, names, or "dns" */
	struct cli_list breaks;   /* [a:|b:]RULE */
	struct cli_list settings; /* [a:|b:]dotted.key=YAML; 127.10. in them moves with the net */
	const char *log; /* a file that the nodes' logs are appended to, or "-" for stderr; NULL: in memory */
};

unsigned launch_options_net(const struct launch_options *options);

struct launch;

/* Returns once every node is ready. The collector then runs on `root`. NULL on failure, with nothing left
 * behind and the cause in `error`: the status is CLI_USAGE. One process can run several labs in turn. */
struct launch *launch_start(su_root_t *root, const struct launch_options *options, struct error *error);

/* Stops the nodes and frees the lab. False if a node had died or did not end cleanly (a crash, a sanitizer's
 * report); the end of the log has then gone to standard error. Takes NULL. */
bool launch_stop(struct launch *lab, struct error *error);

unsigned launch_net(const struct launch *lab);
struct collector *launch_collector(const struct launch *lab);

/* A network's configuration as its nodes see it. With --only, that of the other network describes the foreign
 * core (domain, P-CSCF, entry point, test users in hss.users), and is NULL if the folder has no file for it. */
const struct network *launch_network(const struct launch *lab, enum side side);
/* Whether this lab runs that network. */
bool launch_is_ours(const struct launch *lab, enum side side);
/* Where scripted phones with no bearer address of their own may listen: `phones` in lab.yaml. NULL if that
 * is not set: then any address of the lab's 127.N.0.0/16 will do. */
const struct netaddr *launch_phone_address(const struct launch *lab, enum side side);

/* What the nodes have logged so far, for the caller to free; "" if the log goes to standard error. */
char *launch_log(const struct launch *lab);

/* Waits until every node has mirrored what it has sent so far, and hands all of that to the collector's
 * listener and file. */
void launch_flush(struct launch *lab);

/* Tells `capture` the roles of the lab's nodes and DNS servers, and the networks' domains. */
void launch_declare(const struct launch *lab, struct capture *capture);

/* collector_record(), for a file that names those roles itself. */
bool launch_record(struct launch *lab, const char *path, struct error *error);

/* Where the lab's nodes are: the argument of the functions in lab/launch/api.h. Borrowed. */
const json_t *launch_description(const struct launch *lab);

enum launch_action {
	LAUNCH_DEREGISTER,
	LAUNCH_REAUTHENTICATE,
	LAUNCH_BEARER_LOSS,
};

enum launch_outcome {
	LAUNCH_DONE,
	LAUNCH_REFUSED,
	LAUNCH_UNAVAILABLE, /* a foreign core, with no command configured and nobody to ask: inconclusive */
};

/* An operator's action in the network `side`, which for a lost bearer is that of the P-CSCF. It blocks.
 * For a foreign core it runs the command from lab.yaml, or else asks at the terminal. */
enum launch_outcome launch_operate(struct launch *lab, enum side side, enum launch_action action,
				   const char *impu, struct error *error);
