/* The parser targets. Each gets the input both as exact bytes and as a string that it may alter. */
#pragma once

#include "tests/fuzz/fuzzer.h"

struct fuzz_input {
	const char *bytes;
	size_t size;
	char *text;
};

/* The path of a file that holds the input. */
const char *fuzz_file(const struct fuzz_input *input);

/* sip.c */
void fuzz_headers(const struct fuzz_input *input);
void fuzz_sdp(const struct fuzz_input *input);
void fuzz_tokens(const struct fuzz_input *input);

/* protocols.c */
void fuzz_user_data(const struct fuzz_input *input);
void fuzz_cx(const struct fuzz_input *input);
void fuzz_msrp(const struct fuzz_input *input);
void fuzz_enum(const struct fuzz_input *input);
void fuzz_datagrams(const struct fuzz_input *input);

/* files.c */
void fuzz_capture(const struct fuzz_input *input);
void fuzz_users(const struct fuzz_input *input);
void fuzz_case(const struct fuzz_input *input);
void fuzz_configuration(const struct fuzz_input *input);
