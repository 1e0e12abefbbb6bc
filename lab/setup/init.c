/* The command, and the folder that it writes. */
#include "lab/setup/init.h"

#include <dirent.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/base/text.h"
#include "lab/cli/commands.h"
#include "lab/launch/layout.h"
#include "lab/launch/paths.h"
#include "lab/setup/template.h"

static bool copy(const struct init *init, const char *from, const char *name, const char *folder,
		 char *new_name, struct error *error)
{
	char *source = xasprintf("%s/%s", from, name), *target = xasprintf("%s/%s", folder, new_name);
	bool ok = template_copy(source, target, init->values, error);
	free(target);
	free(source);
	free(new_name);
	return ok;
}

/* The user table and whatever else goes with the sample network, but none of the other network's files. */
static bool copy_sample_files(const struct init *init, const char *folder, struct error *error)
{
	DIR *sample = opendir(init->sample->directory);
	char *theirs = xasprintf("-%s.", init_other_side(init));
	bool ok = sample || error_set(error, "cannot read %s: %m", init->sample->directory);
	for (const struct dirent *entry; ok && (entry = readdir(sample));)
		if (entry->d_name[0] != '.' && !text_starts(entry->d_name, "ims-") &&
		    !strstr(entry->d_name, theirs))
			ok = copy(init, init->sample->directory, entry->d_name, folder, xstrdup(entry->d_name),
				  error);
	if (sample)
		closedir(sample);
	free(theirs);
	return ok;
}

static bool write_files(const struct init *init, const char *folder, struct error *error)
{
	char *templates = paths_data("lab/setup/templates");
	struct layout layout = {0};
	bool ok = copy(init, templates, "ours.yaml", folder, xasprintf("ims-%s.yaml", init->side), error) &&
		  copy(init, templates, "theirs.yaml", folder, xasprintf("ims-%s.yaml", init_other_side(init)),
		       error) &&
		  copy(init, templates, "lab.yaml", folder, xstrdup("lab.yaml"), error) &&
		  copy_sample_files(init, folder, error) &&
		  (layout_load(&layout, &(struct launch_options){.conf = folder}, LAUNCH_NET_DEFAULT, error) ||
		   error_prefix(error, "these options make no usable configuration"));
	layout_free(&layout);
	free(templates);
	return ok;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
	(void)status, (void)kind;
	return place->level ? remove(path) : 0;
}

static bool is_empty(const char *folder)
{
	DIR *listing = opendir(folder);
	unsigned entries = 0;
	while (listing && readdir(listing))
		entries++;
	return listing && closedir(listing) == 0 && entries <= 2;
}

/* The folder was empty, so a failure can leave it so. */
static bool write_folder(const struct init *init, struct error *error)
{
	if (!paths_make_folder(init->folder, error))
		return false;
	if (!is_empty(init->folder))
		return error_set(error, "%s is not empty, and init overwrites nothing", init->folder);
	if (write_files(init, init->folder, error))
		return true;
	nftw(init->folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
	return false;
}

static void report(const struct init *init, bool json)
{
	struct netaddr address;
	netaddr_parse(&address, init->advertised ? init->advertised : init->address, 5060);
	if (json) {
		cli_print_json(json_pack("{s:s, s:s, s:s, s:s}", "folder", init->folder, "network", init->side,
					 "domain", init->domain, "entry_point",
					 netaddr_host_port(&address).text));
		return;
	}
	printf("Wrote %s. Our network is %s; yours is described in ims-%s.yaml and lab.yaml.\n\n", init->folder,
	       init->domain, init_other_side(init));
	printf("In your core, route %s to sip:%s and trust %s. Then:\n", init->domain,
	       netaddr_host_port(&address).text, netaddr_host(&address).text);
	printf("  imslab doctor --only %s --conf %s\n", init->side, init->folder);
	printf("  imslab run 186011-v1 --only %s --conf %s --out results\n", init->side, init->folder);
}

int init_command(int argc, char **argv)
{
	struct init init = {.side = "a"};
	const struct cli_option options[] = {
		{"address", "IP", "this machine's address, for all of our nodes (required)",
		 .text = &init.address},
		{"domain", "DOMAIN", "our network's domain (that of the sample network)", .text = &init.domain},
		{"only", "a|b", "the network that imslab plays (a); yours is the other", .text = &init.side},
		{"advertised", "IP", "the address at which you reach this machine, if it is behind NAT",
		 .text = &init.advertised},
		{"phones", "IP", "a second address of this machine, for the scripted phones",
		 .text = &init.phones},
		{"peer-domain", "DOMAIN", "your network's domain (required)", .text = &init.peer_domain},
		{"peer-entry", "IP[:PORT]", "your I-CSCF or IBCF", .text = &init.peer_entry},
		{"peer-dns", "IP[:PORT]", "or the DNS server that knows your domain", .text = &init.peer_dns},
		{"peer-pcscf", "IP[:PORT]", "your P-CSCF, where scripted phones register as your users",
		 .text = &init.peer_pcscf},
		{"peer-scscf", "IP[:PORT]", "your S-CSCF", .text = &init.peer_scscf},
		{"peer-address", "IP", "a further address that your network sends from; repeatable",
		 .list = &init.peer_addresses},
		{"peer-user", "NAME,KEY=VALUE...",
		 "as user_1,public=sip:al@x.net,private=al@x.net,password=P; repeatable",
		 .list = &init.peer_users},
		{0},
	};
	const struct cli_command command = {
		"init",
		"DIR",
		"Writes a commented configuration in which imslab runs one network and your core is the other.",
		1,
		1,
		.options = options,
	};
	struct cli_arguments arguments;
	cli_parse(&command, argc, argv, &arguments);
	init.folder = arguments.operands.items[0];
	init.values = json_object();

	struct error error;
	bool ok = init_set_values(&init, &error) && write_folder(&init, &error);
	if (ok)
		report(&init, arguments.json);
	json_decref(init.values);
	network_free(init.sample);
	return ok ? CLI_OK : cli_fail(CLI_USAGE, "%s", error.text);
}
