#include "lab/report/tokens.h"

json_t *report_open_tokens(const struct capture_message *message, const json_t *keys)
{
	(void)message;
	(void)keys;
	return json_array();
}
