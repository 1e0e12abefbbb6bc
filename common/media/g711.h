/* G.711, and the tones that tell one speaker from another. All at 8 kHz. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* The values are the RTP payload types. */
enum g711_law {
	G711_PCMU = 0,
	G711_PCMA = 8,
};

enum {
	G711_RATE = 8000,
	G711_FRAME_MS = 20,
	G711_FRAME_SAMPLES = 160,
};

void g711_encode(enum g711_law law, const int16_t *samples, size_t count, uint8_t *encoded);
void g711_decode(enum g711_law law, const uint8_t *encoded, size_t count, int16_t *samples);

enum {
	TONE_AMPLITUDE = 6000
};

/* A sine of TONE_AMPLITUDE. `position` is the number of samples that came before. */
void tone_generate(unsigned hertz, uint64_t position, int16_t *samples, size_t count);

/* The amplitude of that frequency in the samples, as a fraction of TONE_AMPLITUDE. Multiples of 50 Hz do not
 * leak into each other over one frame. */
double tone_level(unsigned hertz, const int16_t *samples, size_t count);
