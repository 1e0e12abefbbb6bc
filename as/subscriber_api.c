/* A user's settings over HTTP. A change lasts until the server stops. */
#include "as/subscriber.h"

#include <stdlib.h>

#include "common/admin/admin.h"
#include "common/base/json.h"
#include "common/headers/uri.h"

/* The entries of `list`, but for the identity `except`. */
static json_t *list_to_json(const struct doc *list, const char *except)
{
	json_t *array = json_array();
	for (size_t i = 0; i < doc_item_count(list); i++)
		if (!except || !identity_equal(doc_item(list, i)->text, except))
			json_array_append_new(array, json_string(doc_item(list, i)->text));
	return array;
}

static json_t *field_to_json(const struct doc_field *field, const void *value)
{
	switch (field->type) {
	case DOC_TEXT:
		return json_text(*(const char *const *)value);
	case DOC_BOOL:
		return json_boolean(*(const bool *)value);
	case DOC_UNSIGNED:
		return json_integer(*(const unsigned *)value);
	case DOC_CHOICE:
		return json_string(field->choices[*(const unsigned *)value]);
	default:
		return list_to_json(*(const struct doc *const *)value, NULL);
	}
}

static json_t *services_to_json(const struct services *services)
{
	json_t *json = json_object();
	for (const struct doc_field *field = services_fields; field->key; field++)
		json_object_set_new(json, field->key,
				    field_to_json(field, (const char *)services + field->offset));
	return json;
}

static void get_services(void *context, struct admin_request *request)
{
	const char *impu = admin_require(request, "impu");
	if (impu && !*identity_key(impu).text)
		admin_fail(request, 400, "impu: \"%s\" is not a SIP or tel URI", impu);
	else if (impu)
		admin_reply(request, 200, services_to_json(subscribers_find(context, impu)));
}

/* Keys that `changes` does not name stay as they are, and null gives the default. */
static void apply(struct subscribers *table, struct admin_request *request, const char *impu, json_t *changes)
{
	struct error error;
	json_t *json = services_to_json(subscribers_find(table, impu));
	json_object_update(json, changes);
	json_object_del(json, "impu");
	for (const struct doc_field *field = services_fields; field->key; field++)
		if (json_is_null(json_object_get(json, field->key)))
			json_object_del(json, field->key);
	char *text = json_dumps(json, 0);
	struct doc *doc = doc_parse(text, "request", &error);
	free(text);
	json_decref(json);
	if (!doc || !subscribers_put(table, impu, doc, &error)) {
		admin_fail(request, 400, "%s", error.text);
		return;
	}
	table->changed(table->context, impu);
	get_services(table, request);
}

static void post_services(void *context, struct admin_request *request)
{
	const char *impu = admin_require(request, "impu");
	if (impu)
		apply(context, request, impu, admin_body(request));
}

static void post_consent(void *context, struct admin_request *request)
{
	const char *impu = admin_require(request, "impu");
	const char *watcher = impu ? admin_require(request, "watcher") : NULL;
	const json_t *allow = watcher ? json_object_get(admin_body(request), "allow") : NULL;
	if (!json_is_boolean(allow)) {
		if (watcher)
			admin_fail(request, 400, "allow must be true or false");
		return;
	}
	const struct services *services = subscribers_find(context, impu);
	json_t *changes = json_pack("{so so}", "allow", list_to_json(services->allow, watcher), "block",
				    list_to_json(services->block, watcher));
	json_array_append_new(json_object_get(changes, json_is_true(allow) ? "allow" : "block"),
			      json_string(watcher));
	apply(context, request, impu, changes);
	json_decref(changes);
}

void subscribers_serve(struct subscribers *table, subscribers_changed_fn *changed, void *context)
{
	table->changed = changed;
	table->context = context;
	admin_route("GET", "/api/services", get_services, table);
	admin_route("POST", "/api/services", post_services, table);
	admin_route("POST", "/api/consent", post_consent, table);
}
