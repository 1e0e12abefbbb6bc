#include "common/node/options.h"

#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"

static const struct option long_options[] = {
	{"conf", required_argument, NULL, 'c'},
	{"name", required_argument, NULL, 'n'},
	{"net", required_argument, NULL, 'N'},
	{"set", required_argument, NULL, 's'},
	{"border", required_argument, NULL, 'B'},
	{"break", required_argument, NULL, 'b'},
	{"collector", required_argument, NULL, 'C'},
	{"store", required_argument, NULL, 'S'},
	{"ready-fd", required_argument, NULL, 'r'},
	{"check", no_argument, NULL, 'k'},
	{"list-rules", no_argument, NULL, 'l'},
	{"verbose", no_argument, NULL, 'v'},
	{"help", no_argument, NULL, 'h'},
	{"version", no_argument, NULL, 'V'},
	{0},
};

void node_print_help(const struct node_program *program)
{
	printf("Usage: %s -c FILE [OPTION]...\n%s\n\n"
	       "  -c, --conf FILE       the network's configuration, such as conf/ims-a.yaml\n"
	       "      --name NAME       which %s of that file to be (default: the first)\n"
	       "      --net N           move the addresses of 127.10.0.0/16 to 127.N.0.0/16\n"
	       "      --border MODE     none, ibcf or hiding\n"
	       "      --set KEY=VALUE   override a line of the configuration; repeatable\n"
	       "      --break RULE      turn a named rule off; repeatable\n"
	       "      --store URL       keep state in redis://host:port/db (or set IMSLAB_STORE)\n"
	       "      --collector ADDR  mirror all signalling as HEP v3 to this IP:PORT\n"
	       "      --ready-fd FD     write a byte to this descriptor when ready to serve\n"
	       "      --check           only check the configuration\n"
	       "      --list-rules      print this node's rules as JSON\n"
	       "  -v, --verbose         log every request\n"
	       "      --help, --version\n",
	       program->name, program->summary, role_title(program->role));
}

static bool take_border(struct node_options *options, const char *mode, struct error *error)
{
	static const char *const assignments[] = {"border=none", "border=ibcf", "border=hiding"};

	for (size_t i = 0; i < ARRAY_SIZE(assignments); i++) {
		if (text_equal(strchr(assignments[i], '=') + 1, mode)) {
			options->assignments[options->assignment_count++] = assignments[i];
			return true;
		}
	}
	return error_set(error, "--border takes none, ibcf or hiding, not '%s'", mode);
}

static bool take(struct node_options *options, int option, const char *value, struct error *error)
{
	unsigned long number;

	switch (option) {
	case 'c':
		options->file = value;
		break;
	case 'n':
		options->name = value;
		break;
	case 'N':
		if (!text_to_unsigned(value, 255, &number) || !number)
			return error_set(error, "--net takes a number from 1 to 255, not '%s'", value);
		options->net = number;
		break;
	case 's':
		options->assignments[options->assignment_count++] = value;
		break;
	case 'B':
		return take_border(options, value, error);
	case 'b':
		options->broken[options->broken_count++] = value;
		break;
	case 'C':
		options->collector = value;
		break;
	case 'S':
		options->store_url = value;
		break;
	case 'r':
		if (!text_to_unsigned(value, INT_MAX, &number))
			return error_set(error, "--ready-fd takes a descriptor's number, not '%s'", value);
		options->ready_fd = (int)number;
		break;
	case 'v':
		options->verbose = true;
		break;
	default:
		options->action = option == 'k'   ? NODE_CHECK
				  : option == 'l' ? NODE_LIST_RULES
				  : option == 'V' ? NODE_VERSION
						  : NODE_HELP;
	}
	return true;
}

bool node_options_parse(struct node_options *options, int argc, char **argv, struct error *error)
{
	*options = (struct node_options){
		.assignments = xcalloc(argc, sizeof(char *)),
		.broken = xcalloc(argc, sizeof(char *)),
		.store_url = getenv("IMSLAB_STORE"), /* a command line would show its password to everybody */
		.ready_fd = -1,
	};
	opterr = 0;
	for (int option; (option = getopt_long(argc, argv, ":c:vh", long_options, NULL)) != -1;) {
		if (option == ':')
			return error_set(error, "%s needs a value", argv[optind - 1]);
		if (option == '?')
			return error_set(error, "unknown option %s; see --help", argv[optind - 1]);
		if (!take(options, option, optarg, error))
			return false;
	}
	if (optind < argc)
		return error_set(error, "unexpected argument '%s'; see --help", argv[optind]);
	if (!options->file && (options->action == NODE_RUN || options->action == NODE_CHECK))
		return error_set(error, "name the configuration with -c FILE; see --help");
	return true;
}

void node_options_clear(struct node_options *options)
{
	free(options->assignments);
	free(options->broken);
}
