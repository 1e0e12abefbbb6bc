#include "lab/report/document.h"

#include "lab/capture/span.h"

#include <errno.h>
#include <openssl/evp.h>
#include <openssl/sha.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void report_escape(struct buffer *html, const char *text)
{
	size_t size = span_of(text).size + 1;
	char *printable = xcalloc(size, 1);

	buffer_append(html, "", 0);
	for (const char *c = span_printable(span_of(text), printable, size); *c; c++) {
		if (strchr("<>&\"'", *c))
			buffer_printf(html, "&#%d;", *c);
		else
			buffer_append(html, c, 1);
	}
	free(printable);
}

/* The browser is told to run our script and no other, and to fetch nothing. */
static void print_policy(FILE *file, const char *script)
{
	unsigned char digest[SHA256_DIGEST_LENGTH], base64[2 * SHA256_DIGEST_LENGTH];

	EVP_EncodeBlock(base64, SHA256((const unsigned char *)script, strlen(script), digest), sizeof digest);
	fprintf(file,
		"<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
		"style-src 'unsafe-inline'; script-src 'sha256-%s'\">\n",
		base64);
}

bool report_write_document(const char *path, const struct report_document *document, struct error *error)
{
	FILE *file = fopen(path, "we");
	struct buffer title = {0};

	if (!file)
		return error_set(error, "cannot write %s: %s", path, strerror(errno));
	report_escape(&title, document->title);
	fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
	      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
	      file);
	print_policy(file, document->script);
	fprintf(file,
		"<title>%s</title>\n<style>\n%s</style>\n</head>\n<body>\n%s<script>%s</script>\n</body>\n</html>\n",
		title.text, document->style, document->body, document->script);
	free(title.text);

	bool written = !ferror(file);

	return (!fclose(file) && written) || error_set(error, "cannot write %s: %s", path, strerror(errno));
}
