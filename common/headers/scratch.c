/* Memory that lives as long as a message. Reading and editing one makes dozens of short strings, and sofia-sip
 * would enter each in a hash table; so they are cut from larger blocks. */
#include <stdalign.h>
#include <stdio.h>
#include <string.h>

#include "common/headers/message.h"

#ifdef IMSLAB_SANITIZE
#define BLOCK_BYTES 0 /* so that an overrun is seen */
#else
#define BLOCK_BYTES 2000
#endif

/* The message's `sip_user` points at its latest one. */
struct block {
	size_t used;
	char bytes[];
};

static size_t room_in(const struct block *block)
{
	return block ? BLOCK_BYTES - block->used : 0;
}

void *message_alloc(msg_t *msg, size_t size)
{
	sip_t *sip = sip_object(msg);
	size_t aligned = (size + alignof(void *) - 1) & -alignof(void *);

	if (!size || aligned > BLOCK_BYTES / 2)
		return su_alloc(msg_home(msg), (isize_t)size);
	if (aligned > room_in(sip->sip_user)) {
		sip->sip_user = su_alloc(msg_home(msg), sizeof(struct block) + BLOCK_BYTES);
		((struct block *)sip->sip_user)->used = 0;
	}
	struct block *block = sip->sip_user;
	block->used += aligned;
	return block->bytes + block->used - aligned;
}

char *message_strndup(msg_t *msg, const char *text, size_t length)
{
	char *copy = memcpy(message_alloc(msg, length + 1), text, length);

	copy[length] = '\0';
	return copy;
}

char *message_strdup(msg_t *msg, const char *text)
{
	return text ? message_strndup(msg, text, strlen(text)) : NULL;
}

char *message_vprintf(msg_t *msg, const char *format, va_list args)
{
	char text[512];
	va_list again;

	if (strcmp(format, "%s") == 0)
		return message_strdup(msg, va_arg(args, const char *));
	va_copy(again, args);
	size_t length = vsnprintf(text, sizeof(text), format, again);
	va_end(again);
	return length < sizeof(text) ? message_strndup(msg, text, length)
				     : su_vsprintf(msg_home(msg), format, args);
}

char *message_printf(msg_t *msg, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *text = message_vprintf(msg, format, args);
	va_end(args);
	return text;
}
