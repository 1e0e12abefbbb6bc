#include "lab/report/tokens.h"

#include "common/config/doc.h"
#include "common/hiding/token.h"
#include "lab/capture/sip.h"
#include "lab/launch/paths.h"
#include "lab/report/json.h"
#include "lab/report/report.h"

#include <stdlib.h>

void report_add_hiding_key(json_t *keys, const struct doc *network)
{
	struct found {
		const char *domain, *hiding_key;
		const struct doc *ibcf;
	} found = {0};
	static const struct doc_field fields[] = {
		{DOC_FIELD(struct found, domain, DOC_TEXT)},
		{DOC_FIELD(struct found, ibcf, DOC_TREE)},
		{DOC_FIELD(struct found, hiding_key, DOC_TEXT)},
		{0},
	};

	doc_decode_known(network, fields, &found, NULL);
	doc_decode_known(doc_item(found.ibcf, 0), fields, &found, NULL);
	if (found.domain && found.hiding_key)
		json_object_set_new(keys, found.domain, json_string(found.hiding_key));
}

json_t *report_hiding_keys(const char *folder, struct error *error)
{
	char *shipped = paths_data("conf");
	json_t *keys = json_object();
	glob_t files;
	bool sound = paths_find(folder ? folder : shipped, "ims-*.yaml", &files) || !folder ||
		     error_set(error, "--conf %s: it has no ims-a.yaml or ims-b.yaml", folder);

	for (size_t i = 0; sound && i < files.gl_pathc; i++) {
		struct doc *network = doc_load(files.gl_pathv[i], error);
		sound = network || !folder;
		report_add_hiding_key(keys, network);
		doc_free(network);
	}
	globfree(&files);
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
