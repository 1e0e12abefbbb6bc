#include "lab/setup/template.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/base/json.h"
#include "common/base/text.h"

static const char *key_at(const char *text, json_t *replacements)
{
	const char *key;
	const json_t *value;
	json_object_foreach(replacements, key, value)
		if (text_starts(text, key))
			return key;
	return NULL;
}

char *template_fill(const char *text, json_t *replacements)
{
	struct buffer out = {0};
	while (*text) {
		const char *key = key_at(text, replacements);
		if (key)
			buffer_printf(&out, "%s", json_member_text(replacements, key));
		else
			buffer_append(&out, text, 1);
		text += key ? strlen(key) : 1;
	}
	return out.text ? out.text : xstrdup("");
}

static bool copy_file(const char *from, const char *to, json_t *replacements, struct error *error)
{
	char *original = text_read_file(from, error);
	if (!original)
		return false;
	char *text = template_fill(original, replacements);
	int fd = open(to, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	bool ok = fd >= 0 && write(fd, text, strlen(text)) == (ssize_t)strlen(text);
	ok = (fd >= 0 && close(fd) == 0 && ok) || error_set(error, "cannot write %s: %m", to);
	free(text);
	free(original);
	return ok;
}

bool template_copy(const char *from, const char *to, json_t *replacements, struct error *error)
{
	DIR *folder = opendir(from);
	if (!folder)
		return copy_file(from, to, replacements, error);
	bool ok = mkdir(to, 0777) == 0 || error_set(error, "cannot make %s: %m", to);
	for (const struct dirent *entry; ok && (entry = readdir(folder));) {
		char *source = xasprintf("%s/%s", from, entry->d_name),
		     *copy = xasprintf("%s/%s", to, entry->d_name);
		ok = entry->d_name[0] == '.' || template_copy(source, copy, replacements, error);
		free(copy);
		free(source);
	}
	closedir(folder);
	return ok;
}
