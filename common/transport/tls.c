#include "common/transport/tls.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <openssl/ssl.h>
#include <sofia-sip/tport_tag.h>

#include "common/base/text.h"

static const char *const stack_files[] = {"agent.pem", "cafile.pem"};

static bool append_file(const struct network *network, const char *name, const char *target,
			struct error *error)
{
	char *path = network_path(network, name), *text = text_read_file(path, error);
	FILE *file = text ? fopen(target, "ae") : NULL;
	bool good = file && fprintf(file, "%s\n", text) > 0;

	if (file && fclose(file) != 0)
		good = false;
	if (text && !good)
		error_set(error, "%s: %s", target, strerror(errno));
	free(text);
	free(path);
	return good;
}

/* The stack would start with unusable files, and fail each handshake without a word. */
static bool check_files(const struct network_tls *tls, const char *own, const char *authority,
			struct error *error)
{
	SSL_CTX *context = SSL_CTX_new(TLS_method());
	bool good = false;

	if (SSL_CTX_use_certificate_chain_file(context, own) != 1)
		error_set(error, "tls.certificate: %s is not a PEM certificate", tls->certificate);
	else if (SSL_CTX_use_PrivateKey_file(context, own, SSL_FILETYPE_PEM) != 1)
		error_set(error, "tls.key: %s is not the PEM key of %s", tls->key, tls->certificate);
	else if (SSL_CTX_load_verify_file(context, authority) != 1)
		error_set(error, "tls.authority: %s holds no PEM certificate", tls->authority);
	else
		good = true;
	SSL_CTX_free(context);
	return good;
}

char *tls_folder_create(const struct network *network, struct error *error)
{
	const struct network_tls *tls = &network->tls;

	if (!tls->certificate || !tls->key || !tls->authority) {
		error_set(error, "tls_port needs tls.certificate, tls.key and tls.authority");
		return NULL;
	}
	char *folder = xasprintf("%s/imslab-tls-XXXXXX", getenv("TMPDIR") ?: "/tmp");
	if (!mkdtemp(folder)) {
		error_set(error, "%s: %s", folder, strerror(errno));
		free(folder);
		return NULL;
	}
	char *own = xasprintf("%s/%s", folder, stack_files[0]),
	     *authority = xasprintf("%s/%s", folder, stack_files[1]);
	bool good = append_file(network, tls->key, own, error) &&
		    append_file(network, tls->certificate, own, error) &&
		    append_file(network, tls->authority, authority, error) &&
		    check_files(tls, own, authority, error);
	free(own);
	free(authority);
	if (good)
		return folder;
	tls_folder_remove(folder);
	return NULL;
}

void tls_folder_remove(char *folder)
{
	if (!folder)
		return;
	for (size_t i = 0; i < ARRAY_SIZE(stack_files); i++) {
		char *path = xasprintf("%s/%s", folder, stack_files[i]);
		unlink(path);
		free(path);
	}
	rmdir(folder);
	free(folder);
}

unsigned tls_policy(enum role role)
{
	/* A phone has no certificate (TS 33.203 annex O); networks verify each other (TS 33.210). */
	return role == ROLE_PCSCF ? TPTLS_VERIFY_SUBJECTS_OUT
				  : TPTLS_VERIFY_SUBJECTS_OUT | TPTLS_VERIFY_INCOMING;
}

/* The stack's tls_free() never frees a connection's SSL object, so each connection would leak it. That function
 * alone calls SSL_shutdown(), and then frees the BIO and the context itself. */
__attribute__((visibility("default"))) int SSL_shutdown(SSL *ssl)
{
	int (*original)(SSL *) = (int (*)(SSL *))dlsym(RTLD_NEXT, "SSL_shutdown");
	int result = original(ssl);

	BIO_up_ref(SSL_get_rbio(ssl));
	SSL_CTX_up_ref(SSL_get_SSL_CTX(ssl));
	SSL_free(ssl);
	return result;
}
