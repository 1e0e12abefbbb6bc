#include "scscf/gruu.h"

/* TS 24.229 5.4.7A.2: the instance, without its angle brackets, is the value of gr. */
const char *gruu_public(msg_t *msg, const char *identity, const struct binding *binding)
{
	if (!binding->gruu || !text_starts(identity, "sip"))
		return NULL;
	static const char reserved[] = ";=?@,\"<>\\% ";
	char *escaped = message_alloc(msg, url_esclen(binding->instance, reserved) + 1);
	return message_printf(msg, "%s;gr=%s", identity, url_escape(escaped, binding->instance, reserved));
}

/* 5.4.7A.3: it leads straight to this S-CSCF, so a network that hides its topology hands out none. */
const char *gruu_temporary(msg_t *msg, const struct binding *binding)
{
	const struct scscf *scscf = binding->subscriber->scscf;
	if (!binding->gruu || scscf->network->border == BORDER_HIDING)
		return NULL;
	return message_printf(msg, "sip:%s@%s;gr", binding->gruu, proxy_host_port(scscf->proxy));
}

bool gruu_is(msg_t *msg, const url_t *url)
{
	return uri_param(msg, url, "gr") != NULL;
}

bool gruu_names(msg_t *msg, const url_t *url, const struct binding *binding)
{
	const char *value = uri_param(msg, url, "gr");
	if (!binding->gruu || !value)
		return false;
	if (!*value)
		return text_equal(url->url_user, binding->gruu);
	char *instance = message_printf(msg, "%s", value);
	return text_equal_nocase(url_unescape(instance, instance), binding->instance);
}
