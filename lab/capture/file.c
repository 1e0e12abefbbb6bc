/* Reads a pcap or pcapng file through libpcap. */
#include "lab/capture/private.h"

#include "common/base/text.h"
#include "lab/capture/pcapng.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <pcap/pcap.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* Keeps a corrupt time stamp from overflowing when it is turned into microseconds. */
#define MAX_SECONDS ((int64_t)1 << 40)

static void feed_packets(struct capture *capture, pcap_t *pcap, struct span file)
{
	struct capture_pcapng blocks = {.rest = file};
	struct pcap_pkthdr *header;
	const u_char *data;
	int status;

	while ((status = pcap_next_ex(pcap, &header, &data)) == 1) {
		char *comment = NULL;
		struct capture_frame frame = {
			.link_type = pcap_datalink(pcap),
			.time_us = header->ts.tv_sec % MAX_SECONDS * 1000000 + header->ts.tv_usec,
			.data = data,
			.size = header->caplen,
		};

		capture_pcapng_next(&blocks, &frame.link_type, &comment);
		frame.comment = comment;
		capture_feed(capture, &frame);
		free(comment);
	}
	if (status == PCAP_ERROR)
		capture_warn(capture, "the file is truncated or damaged after frame %" PRIu64 ": %s",
			     capture->frames, pcap_geterr(pcap));
}

bool capture_read(struct capture *capture, char *bytes, size_t size, struct error *error)
{
	char reason[PCAP_ERRBUF_SIZE];

	if (!size)
		return error_set(error, "the file is empty");
	if (size > 2 && !memcmp(bytes, "\x1f\x8b", 2))
		return error_set(error, "the file is compressed: give it as 'zcat FILE | imslab ... -'");
	capture_pcapng_level(bytes, size);

	FILE *stream = fmemopen(bytes, size, "r");

	if (!stream)
		return error_set(error, "%s", strerror(errno));

	pcap_t *pcap = pcap_fopen_offline(stream, reason);

	if (!pcap) {
		fclose(stream);
		return error_set(error, "not a pcap or pcapng file: %s", reason);
	}
	feed_packets(capture, pcap, (struct span){bytes, size});
	pcap_close(pcap);
	return true;
}

static bool read_pipe(struct capture *capture, int fd, struct error *error)
{
	struct buffer content = {0};
	char block[65536];
	ssize_t size;

	while ((size = read(fd, block, sizeof block)) > 0)
		buffer_append(&content, block, (size_t)size);

	bool done = size < 0 ? error_set(error, "%s", strerror(errno))
			     : capture_read(capture, content.text, content.length, error);

	free(content.text);
	return done;
}

static bool read_descriptor(struct capture *capture, int fd, struct error *error)
{
	struct stat status;

	if (fstat(fd, &status) || !S_ISREG(status.st_mode))
		return read_pipe(capture, fd, error);

	size_t size = (size_t)status.st_size;
	char *bytes = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_NORESERVE, fd, 0);

	if (bytes == MAP_FAILED)
		return read_pipe(capture, fd, error);

	bool done = capture_read(capture, bytes, size, error);

	munmap(bytes, size);
	return done;
}

static bool read_path(struct capture *capture, const char *path, struct error *error)
{
	int fd = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) : dup(STDIN_FILENO);

	if (fd < 0)
		return error_set(error, "%s: %s", path, strerror(errno));

	bool done = read_descriptor(capture, fd, error) || error_prefix(error, "%s", path);

	close(fd);
	return done;
}

struct capture *capture_open(const char *path, const char *const *maps, struct error *error)
{
	struct capture *capture = capture_new();
	bool sound = true;

	for (; sound && maps && *maps; maps++)
		sound = capture_map(capture, *maps, error);
	if (!sound || !read_path(capture, path, error)) {
		capture_free(capture);
		return NULL;
	}
	capture_finish(capture);
	return capture;
}
