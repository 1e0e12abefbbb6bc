#include "lab/launch/launch.h"

#include <stdlib.h>
#include <unistd.h>

#include "lab/launch/api.h"
#include "lab/launch/catalogue.h"
#include "lab/launch/control.h"
#include "lab/launch/crew.h"
#include "lab/launch/operate.h"

struct launch {
	su_root_t *root;
	struct claim claim;
	int registration; /* of the claim, on the event loop */
	struct layout layout;
	struct collector *collector;
	struct crew *crew;
	json_t *description;
};

unsigned launch_options_net(const struct launch_options *options)
{
	return options->net ? options->net : LAUNCH_NET_DEFAULT;
}

static bool check_breaks(const struct launch *lab, const struct cli_list *breaks, struct error *error)
{
	for (size_t i = 0; i < breaks->count; i++) {
		const char *rule = NULL;
		for (enum side side = 0; side < SIDE_COUNT && !rule; side++)
			rule = launch_is_ours(lab, side) ? layout_for_side(breaks->items[i], side) : NULL;
		if (!rule)
			return error_set(error, "--break %s: this lab does not run that network",
					 breaks->items[i]);
		if (!catalogue_find(rule, error))
			return false;
	}
	return true;
}

static void describe(struct launch *lab, const struct launch_options *options)
{
	json_t *description = lab->description = layout_describe(&lab->layout), *node, *broken = json_array();
	size_t index;
	json_array_foreach(json_object_get(description, "nodes"), index, node)
		json_object_set_new(node, "pid", json_integer(crew_pid(lab->crew, api_text(node, "name"))));
	for (size_t i = 0; i < options->breaks.count; i++)
		json_array_append_new(broken, json_string(options->breaks.items[i]));
	json_object_set_new(description, "broken", broken);
	json_object_set_new(description, "pid", json_integer(getpid()));
	json_object_set_new(description, "dns_pid", json_integer(crew_pid(lab->crew, "dnsmasq")));
	if (lab->collector)
		json_object_set_new(description, "collector",
				    json_string(netaddr_host_port(collector_address(lab->collector)).text));
}

static int on_control(su_root_magic_t *magic, su_wait_t *wait, su_wakeup_arg_t *argument)
{
	(void)magic, (void)wait;
	struct launch *lab = argument;
	enum control_request request;
	int connection = control_accept(&lab->claim, &request);
	if (connection < 0)
		return 0;
	if (request == CONTROL_FLUSH)
		launch_flush(lab);
	if (lab->collector)
		json_object_set_new(lab->description, "lost_packets",
				    json_integer((json_int_t)collector_lost(lab->collector)));
	control_answer(connection, lab->description);
	return 0;
}

static bool start(struct launch *lab, const struct launch_options *options, struct error *error)
{
	if (!control_claim(&lab->claim, launch_options_net(options), error) ||
	    !layout_load(&lab->layout, options, lab->claim.net, error) ||
	    !check_breaks(lab, &options->breaks, error))
		return false;
	struct crew_plan plan = {lab->root, &lab->layout, options, NULL, lab->claim.fd};
	if (!options->unwatched) {
		lab->collector = collector_open(lab->root, &lab->layout.collector, error);
		if (!lab->collector)
			return false;
		plan.collector = collector_address(lab->collector);
	}
	lab->crew = crew_start(&plan, error);
	return lab->crew;
}

struct launch *launch_start(su_root_t *root, const struct launch_options *options, struct error *error)
{
	struct launch *lab = xcalloc(1, sizeof *lab);
	lab->root = root;
	if (!start(lab, options, error)) {
		launch_stop(lab, NULL);
		return NULL;
	}
	describe(lab, options);
	su_wait_t wait;
	su_wait_create(&wait, lab->claim.fd, SU_WAIT_IN);
	lab->registration = su_root_register(root, &wait, on_control, lab, 0);
	return lab;
}

bool launch_stop(struct launch *lab, struct error *error)
{
	if (!lab)
		return true;
	bool ok = !lab->crew || crew_stop(lab->crew, error);
	if (lab->registration > 0)
		su_root_deregister(lab->root, lab->registration);
	collector_close(lab->collector);
	json_decref(lab->description);
	layout_free(&lab->layout);
	control_release(&lab->claim);
	free(lab);
	return ok;
}

unsigned launch_net(const struct launch *lab)
{
	return lab->claim.net;
}

struct collector *launch_collector(const struct launch *lab)
{
	return lab->collector;
}

const struct network *launch_network(const struct launch *lab, enum side side)
{
	return lab->layout.sides[side].network;
}

bool launch_is_ours(const struct launch *lab, enum side side)
{
	return lab->layout.sides[side].ours;
}

const struct netaddr *launch_phone_address(const struct launch *lab, enum side side)
{
	const struct netaddr *address = &lab->layout.sides[side].phones;
	return netaddr_is_set(address) ? address : NULL;
}

char *launch_log(const struct launch *lab)
{
	return crew_log(lab->crew);
}

/* A node has one event loop: when it answers, it has mirrored whatever it had sent before. */
void launch_flush(struct launch *lab)
{
	if (!lab->collector)
		return;
	size_t index;
	json_t *node;
	json_array_foreach(json_object_get(lab->description, "nodes"), index, node)
		api_call(node, "GET", "/health", NULL, NULL, NULL);
	collector_drain(lab->collector);
}

const json_t *launch_description(const struct launch *lab)
{
	return lab->description;
}

enum launch_outcome launch_operate(struct launch *lab, enum side side, enum launch_action action,
				   const char *impu, struct error *error)
{
	if (!launch_is_ours(lab, side))
		return operate_foreign(&lab->layout, side, action, impu, error);
	return operate_nodes(lab->description, side_name(side), action, impu, NULL, error) ? LAUNCH_DONE
											   : LAUNCH_REFUSED;
}
