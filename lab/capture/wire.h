/* Private to lab/capture: numbers in network byte order, and each protocol's parser. */
#pragma once

#include "lab/capture/message.h"

/* The caller has checked that the bytes are there. */
static inline uint8_t wire_u8(struct span bytes, size_t at)
{
	return (uint8_t)bytes.data[at];
}

static inline uint16_t wire_u16(struct span bytes, size_t at)
{
	return (uint16_t)(wire_u8(bytes, at) << 8 | wire_u8(bytes, at + 1));
}

static inline uint32_t wire_u32(struct span bytes, size_t at)
{
	return (uint32_t)wire_u16(bytes, at) << 16 | wire_u16(bytes, at + 2);
}

static inline uint32_t wire_u24(struct span bytes, size_t at)
{
	return (uint32_t)wire_u8(bytes, at) << 16 | wire_u16(bytes, at + 1);
}

/* At most the first `size` bytes. */
static inline struct span wire_head(struct span bytes, size_t size)
{
	return (struct span){bytes.data, size < bytes.size ? size : bytes.size};
}

#define DIAMETER_HEADER 20

/* These read `message->bytes`. */
bool wire_parse_sip(struct capture_message *message);
bool wire_parse_msrp(struct capture_message *message);
bool wire_parse_diameter(struct capture_message *message);
bool wire_parse_dns(struct capture_message *message);

bool wire_is_sip_start(struct span line);
bool wire_is_diameter_start(struct span bytes);
/* Divides `text` at its first empty line. Without one, all of it is `headers` and the result is false. */
bool wire_split_headers(struct span text, struct span *headers, struct span *body);
