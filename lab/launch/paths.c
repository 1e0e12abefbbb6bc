#include "lab/launch/paths.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/alloc.h"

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

/* The build folder has share/imslab too, as a link to the checkout. */
char *paths_data(const char *name)
{
	char *folder = paths_program("../share/imslab");
	char *real = realpath(folder, NULL);
	char *path = xasprintf("%s/%s", real ? real : folder, name);
	free(real);
	free(folder);
	return path;
}
