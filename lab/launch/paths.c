#include "lab/launch/paths.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/base/text.h"

char *paths_program(const char *name)
{
	char self[PATH_MAX] = "";
	if (readlink("/proc/self/exe", self, sizeof self - 1) < 0 || !strrchr(self, '/'))
		return xstrdup(name);
	*strrchr(self, '/') = '\0';
	return xasprintf("%s/%s", self, name);
}

char *paths_node(enum role role)
{
	char name[16];
	snprintf(name, sizeof name, "ims-%s", role_key(role));
	return paths_program(name);
}

/* The build folder has share/imslab too, with links to the checkout. */
char *paths_data(const char *name)
{
	char *folder = paths_program("../share/imslab"), *path = xasprintf("%s/%s", folder, name);
	char *real = realpath(path, NULL);
	free(folder);
	if (!real)
		return path;
	free(path);
	return real;
}

bool paths_make_folder(const char *path, struct error *error)
{
	char *copy = xstrdup(path);
	for (char *slash = copy; *slash && (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		mkdir(copy, 0777);
		*slash = '/';
	}
	free(copy);
	struct stat status;
	if ((mkdir(path, 0777) != 0 && errno != EEXIST) || stat(path, &status) != 0 || access(path, W_OK) != 0)
		return error_set(error, "cannot write to %s: %s", path, strerror(errno));
	return S_ISDIR(status.st_mode) || error_set(error, "cannot write to %s: it is not a folder", path);
}

bool paths_find(const char *folder, const char *pattern, glob_t *found)
{
	struct buffer escaped = {0};
	for (const char *c = folder; *c; c++)
		buffer_printf(&escaped, "%s%c", strchr("*?[\\", *c) ? "\\" : "", *c);
	buffer_printf(&escaped, "/%s", pattern);
	*found = (glob_t){0};
	glob(escaped.text, 0, NULL, found);
	free(escaped.text);
	return found->gl_pathc;
}

bool paths_same_file(const char *first, const char *second)
{
	struct stat a, b;

	return first && !stat(first, &a) && !stat(second, &b) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}
