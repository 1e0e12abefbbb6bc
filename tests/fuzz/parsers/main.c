/* One program for all parser targets: FUZZ_TARGET names the one to run. */
#include "tests/fuzz/parsers/targets.h"

#include "common/base/text.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static const struct {
	const char *name;
	void (*run)(const struct fuzz_input *input);
} targets[] = {
	{"headers", fuzz_headers},
	{"sdp", fuzz_sdp},
	{"tokens", fuzz_tokens},
	{"user-data", fuzz_user_data},
	{"cx", fuzz_cx},
	{"msrp", fuzz_msrp},
	{"datagrams", fuzz_datagrams},
	{"capture", fuzz_capture},
	{"case", fuzz_case},
	{"configuration", fuzz_configuration},
	{"users", fuzz_users},
	{"enum", fuzz_enum},
};

static size_t chosen;

const char *fuzz_file(const struct fuzz_input *input)
{
	static char path[32];
	static int fd = -1;

	if (fd < 0) {
		fd = memfd_create("input", MFD_CLOEXEC);
		snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
	}
	fuzz_require(!ftruncate(fd, 0) && pwrite(fd, input->bytes, input->size, 0) == (ssize_t)input->size,
		     "the input can be written");
	return path;
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	(void)argc, (void)argv;
	while (chosen < ARRAY_SIZE(targets) && !text_equal(targets[chosen].name, getenv("FUZZ_TARGET")))
		chosen++;
	fuzz_require(chosen < ARRAY_SIZE(targets), "FUZZ_TARGET names a target");
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct fuzz_input input = {(const char *)data, size, memcpy(xcalloc(size + 1, 1), data, size)};

	targets[chosen].run(&input);
	free(input.text);
	return 0;
}
