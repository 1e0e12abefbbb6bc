#include "lab/report/tokens.h"

#include "common/config/doc.h"
#include "common/hiding/token.h"
#include "lab/capture/sip.h"
#include "lab/launch/paths.h"
#include "lab/report/json.h"

#include <glob.h>
#include <stdlib.h>

static bool add_key(json_t *keys, const char *path, struct error *error)
{
	struct doc *network = doc_load(path, error);
	const char *domain = doc_text(network, "domain");
	const char *key = doc_text(doc_item(doc_get(network, "ibcf"), 0), "hiding_key");
	bool loaded = network;

	if (domain && key)
		json_object_set_new(keys, domain, json_string(key));
	doc_free(network);
	return loaded;
}

json_t *report_hiding_keys(const char *folder, struct error *error)
{
	char *shipped = paths_data("conf"), *pattern = xasprintf("%s/ims-*.yaml", folder ? folder : shipped);
	json_t *keys = json_object();
	glob_t files = {0};
	bool sound = !glob(pattern, 0, NULL, &files) || !folder ||
		     error_set(error, "--conf %s: it has no ims-a.yaml or ims-b.yaml", folder);

	for (size_t i = 0; sound && i < files.gl_pathc; i++)
		sound = add_key(keys, files.gl_pathv[i], error) || !folder;
	globfree(&files);
	free(pattern);
	free(shipped);
	if (!sound)
		json_decref(keys);
	return sound ? keys : NULL;
}

/* The cipher is authenticated, so only the right key opens anything. */
static void open_entry(json_t *tokens, struct span entry, unsigned line, const json_t *keys)
{
	if (!span_contains_nocase(entry, "tokenized-by"))
		return;

	char *text = span_copy(entry);
	const char *domain;
	json_t *key;

	json_object_foreach((json_t *)keys, domain, key) {
		char *hidden = json_is_string(key) ? hiding_reveal(json_string_value(key), text) : NULL;

		if (hidden)
			json_array_append_new(tokens, json_pack("{s:i, s:o}", "line", (int)line, "text",
								report_json_text(span_of(hidden))));
		free(hidden);
	}
	free(text);
}

json_t *report_open_tokens(const struct capture_message *message, const json_t *keys)
{
	json_t *tokens = json_array();

	open_entry(tokens, message->uri, 1, keys);
	for (struct capture_header header = {0}; capture_next_value(message, NULL, &header);)
		open_entry(tokens, header.value, header.line, keys);
	return tokens;
}
