#include "common/media/g711.h"

#include <math.h>

enum {
	SIGN = 0x80,
	MU_BIAS = 0x84,
	MU_CLIP = 32635,
	A_TOGGLE = 0x55, /* A-law inverts every other bit */
};

/* Both laws are a sign, three bits of segment and four of step. Segment 0 holds what is below 256. */
static int segment_of(int magnitude)
{
	int segment = 0;
	while (magnitude >> (segment + 8))
		segment++;
	return segment;
}

static uint8_t mu_encode(int sample)
{
	int magnitude = sample < 0 ? -sample : sample;
	magnitude = (magnitude > MU_CLIP ? MU_CLIP : magnitude) + MU_BIAS;
	int segment = segment_of(magnitude);
	return (uint8_t) ~((sample < 0 ? SIGN : 0) | segment << 4 | (magnitude >> (segment + 3) & 15));
}

static int16_t mu_decode(uint8_t code)
{
	code = (uint8_t)~code;
	int magnitude = ((((code & 15) << 3) + MU_BIAS) << (code >> 4 & 7)) - MU_BIAS;
	return (int16_t)(code & SIGN ? -magnitude : magnitude);
}

static uint8_t a_encode(int sample)
{
	int magnitude = sample < 0 ? -sample - 1 : sample;
	int segment = segment_of(magnitude);
	int step = magnitude >> (segment ? segment + 3 : 4) & 15;
	return (uint8_t)(((sample < 0 ? 0 : SIGN) | segment << 4 | step) ^ A_TOGGLE);
}

static int16_t a_decode(uint8_t code)
{
	code ^= A_TOGGLE;
	int segment = code >> 4 & 7;
	int magnitude = ((code & 15) << 4) + 8;
	if (segment > 0)
		magnitude = (magnitude + 256) << (segment - 1);
	return (int16_t)(code & SIGN ? magnitude : -magnitude);
}

void g711_encode(enum g711_law law, const int16_t *samples, size_t count, uint8_t *encoded)
{
	for (size_t i = 0; i < count; i++)
		encoded[i] = law == G711_PCMA ? a_encode(samples[i]) : mu_encode(samples[i]);
}

void g711_decode(enum g711_law law, const uint8_t *encoded, size_t count, int16_t *samples)
{
	for (size_t i = 0; i < count; i++)
		samples[i] = law == G711_PCMA ? a_decode(encoded[i]) : mu_decode(encoded[i]);
}

static double phase(unsigned hertz, uint64_t position)
{
	return 2 * M_PI * (double)(position % G711_RATE * hertz % G711_RATE) / G711_RATE;
}

void tone_generate(unsigned hertz, uint64_t position, int16_t *samples, size_t count)
{
	for (size_t i = 0; i < count; i++)
		samples[i] = (int16_t)lround(TONE_AMPLITUDE * sin(phase(hertz, position + i)));
}

double tone_level(unsigned hertz, const int16_t *samples, size_t count)
{
	double in_phase = 0, quadrature = 0;
	for (size_t i = 0; i < count; i++) {
		in_phase += samples[i] * cos(phase(hertz, i));
		quadrature += samples[i] * sin(phase(hertz, i));
	}
	return count ? 2 * hypot(in_phase, quadrature) / (double)count / TONE_AMPLITUDE : 0;
}
