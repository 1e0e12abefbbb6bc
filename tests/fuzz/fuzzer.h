/* What libFuzzer calls. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

__attribute__((visibility("default"))) int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A property that must hold for every input. */
static inline void fuzz_require(int holds, const char *property)
{
	if (!holds) {
		fprintf(stderr, "does not hold: %s\n", property);
		abort();
	}
}
