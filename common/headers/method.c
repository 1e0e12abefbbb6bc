/* Debian's sofia-sip refuses a method that begins like a longer one that it knows, such as PING or SERVICE.
 * A proxy must pass those on (RFC 3261 16.3). */
#include "common/headers/method.h"

#include <dlfcn.h>

#include <sofia-sip/bnf.h>
#include <sofia-sip/sip_parser.h>

static __typeof__(sip_method_d) *original;

void method_cure(void)
{
	original = (__typeof__(sip_method_d) *)dlsym(RTLD_NEXT, "sip_method_d");
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
__attribute__((visibility("default"))) sip_method_t sip_method_d(char **text, const char **name)
{
	if (!original)
		method_cure();
	sip_method_t method = original(text, name);
	if (method != sip_method_invalid)
		return method;

	size_t length = span_token(*text);
	if (!length || (*text)[length])
		return sip_method_invalid;
	if (name)
		*name = *text;
	*text += length;
	return sip_method_unknown;
}
