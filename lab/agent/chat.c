#include "lab/agent/chat.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/msrp/cpim.h"

enum {
	TEXT_LIMIT = 1 << 20
};

static const struct file_kind {
	const char *kind, *name, *type;
} file_kinds[] = {
	{"picture", "picture.jpg", "image/jpeg"},
	{"file", "file.bin", "application/octet-stream"},
};

static const struct file_kind *file_kind(const char *kind)
{
	for (size_t i = 0; i < ARRAY_SIZE(file_kinds); i++)
		if (text_equal(file_kinds[i].kind, kind))
			return &file_kinds[i];
	return NULL;
}

bool chat_is_kind(const char *kind)
{
	return text_equal(kind, "chat") || file_kind(kind);
}

/* A file is noise that depends on the offset alone, so it needs no memory and any misplaced byte shows.
 * `offset` is a multiple of the chunk size. */
static void fill(uint64_t offset, uint64_t block[MSRP_CHUNK_SIZE / 8])
{
	for (size_t i = 0; i < MSRP_CHUNK_SIZE / 8; i++) {
		uint64_t word = (offset + i + 1) * UINT64_C(0x9e3779b97f4a7c15);
		block[i] = (word ^ word >> 29) * UINT64_C(0xbf58476d1ce4e5b9);
	}
}

static size_t chunk_size(uint64_t offset, uint64_t end)
{
	return end - offset < MSRP_CHUNK_SIZE ? end - offset : MSRP_CHUNK_SIZE;
}

static void finish_hash(EVP_MD_CTX *hash, char text[CHAT_HASH_TEXT_SIZE])
{
	uint8_t sum[EVP_MAX_MD_SIZE];
	EVP_DigestFinal_ex(hash, sum, NULL);
	for (size_t i = 0; i < CHAT_HASH_TEXT_SIZE / 3; i++)
		snprintf(text + 3 * i, CHAT_HASH_TEXT_SIZE - 3 * i, "%02X:", sum[i]);
	EVP_DigestInit_ex(hash, EVP_sha1(), NULL);
}

static void on_piece(void *owner, const struct msrp_piece *piece)
{
	struct chat *chat = owner;
	chat->flag = piece->flag;
	if (chat->file.selector) {
		if (piece->offset != chat->file.received)
			chat->failure = "a chunk came out of order";
		EVP_DigestUpdate(chat->file.hash, piece->data, piece->size);
		chat->file.received += piece->size;
		return;
	}
	if (piece->offset == 0)
		chat->text.length = 0;
	if (chat->text.length < TEXT_LIMIT)
		buffer_append(&chat->text, piece->data, piece->size);
}

static void on_report(void *owner, const char *message_id, int status)
{
	(void)message_id;
	struct chat *chat = owner;
	if (status == 200)
		chat->reports++;
	else
		chat->refusal = status;
}

static void send_more(void *owner)
{
	struct chat *chat = owner;
	uint64_t block[MSRP_CHUNK_SIZE / 8];
	while (chat->file.sent < chat->file.goal && !msrp_congested(chat->session) && !chat->failure) {
		struct msrp_piece piece = {
			.message_id = chat->file.transfer_id,
			.content_type = chat->file.type,
			.offset = chat->file.sent,
			.total = chat->file.size,
			.data = (const char *)block,
			.size = chunk_size(chat->file.sent, chat->file.goal),
			.flag = MSRP_MORE,
			.wants_report = true,
		};
		fill(piece.offset, block);
		chat->file.sent += piece.size;
		if (chat->file.sent == chat->file.size)
			piece.flag = MSRP_END;
		else if (chat->file.sent == chat->file.goal && chat->file.aborts)
			piece.flag = MSRP_ABORT;
		msrp_send(chat->session, &piece);
	}
}

static void on_lost(void *owner, const char *why)
{
	((struct chat *)owner)->failure = why ? why : "the connection is gone";
}

static const struct msrp_ops ops = {on_piece, on_report, send_more, on_lost};

struct chat *chat_open(su_root_t *root, const struct netaddr *address, struct error *error)
{
	enum {
		CONNECTION_LIMIT = 4
	};
	struct netaddr any_port = netaddr_with_port(address, 0);
	struct msrp_stack *stack = msrp_stack_open(root, &any_port, &any_port, CONNECTION_LIMIT, error);
	if (!stack)
		return NULL;
	struct chat *chat = xcalloc(1, sizeof *chat);
	chat->stack = stack;
	chat->file.hash = EVP_MD_CTX_new();
	EVP_DigestInit_ex(chat->file.hash, EVP_sha1(), NULL);
	return chat;
}

void chat_close(struct chat *chat)
{
	if (!chat)
		return;
	msrp_close(chat->session);
	msrp_stack_close(chat->stack);
	EVP_MD_CTX_free(chat->file.hash);
	free(chat->file.selector);
	free(chat->file.transfer_id);
	free(chat->text.text);
	free(chat);
}

static void describe(const struct chat *chat, struct buffer *sdp)
{
	char *lines = msrp_describe(chat->session, NULL);
	buffer_printf(sdp, "%s", lines);
	free(lines);
	if (chat->file.selector)
		buffer_printf(sdp, "a=%s\r\na=file-selector:%s\r\na=file-transfer-id:%s\r\n",
			      chat->file.type ? "sendonly" : "recvonly", chat->file.selector,
			      chat->file.transfer_id);
	else
		buffer_printf(sdp, "a=accept-wrapped-types:*\r\n");
}

static void select_file(struct chat *chat, const struct file_kind *kind, uint64_t size)
{
	uint64_t block[MSRP_CHUNK_SIZE / 8];
	char hash[CHAT_HASH_TEXT_SIZE];
	for (uint64_t offset = 0; offset < size; offset += MSRP_CHUNK_SIZE) {
		fill(offset, block);
		EVP_DigestUpdate(chat->file.hash, block, chunk_size(offset, size));
	}
	finish_hash(chat->file.hash, hash);
	chat->file.type = kind->type;
	chat->file.size = size;
	chat->file.transfer_id = xstrdup(random_token().text);
	chat->file.selector = xasprintf("name:\"%s\" type:%s size:%" PRIu64 " hash:sha-1:%s", kind->name,
					kind->type, size, hash);
}

void chat_offer(struct chat *chat, const char *kind, uint64_t file_size, struct buffer *sdp)
{
	const struct file_kind *file = file_kind(kind);
	if (!chat->session) {
		chat->session = msrp_open(chat->stack, file ? file->type : CPIM_TYPE " text/plain", &ops, chat);
		if (file)
			select_file(chat, file, file_size ? file_size : CHAT_DEFAULT_FILE_SIZE);
	}
	describe(chat, sdp);
}

bool chat_answer(struct chat *chat, const struct sdptext_section *offer, struct buffer *sdp,
		 struct error *error)
{
	const char *types = sdptext_attribute(offer, "accept-types");
	const char *transfer_id = sdptext_attribute(offer, "file-transfer-id");
	if (!chat->session) {
		chat->session = msrp_open(chat->stack, types ? types : "*", &ops, chat);
		chat->file.selector = xstrdup(sdptext_attribute(offer, "file-selector"));
		chat->file.transfer_id = xstrdup(transfer_id ? transfer_id : "");
	}
	if (!msrp_join(chat->session, offer, true))
		return error_set(error, "the offer is not MSRP over TCP with a path and accept-types");
	describe(chat, sdp);
	return true;
}

void chat_send_file(struct chat *chat, uint64_t goal, bool abort)
{
	chat->file.goal = goal;
	chat->file.aborts = abort;
	send_more(chat);
}

bool chat_file_is_intact(struct chat *chat, struct error *error)
{
	char hash[CHAT_HASH_TEXT_SIZE];
	const char *size = strstr(chat->file.selector, "size:"),
		   *offered = strstr(chat->file.selector, "hash:sha-1:");
	finish_hash(chat->file.hash, hash);
	if (size && strtoull(size + strlen("size:"), NULL, 10) != chat->file.received)
		return error_set(error, "%" PRIu64 " bytes came of the file %s", chat->file.received,
				 chat->file.selector);
	if (offered && !strcasestr(offered, hash))
		return error_set(error, "what came has the hash %s, and is not the file %s", hash,
				 chat->file.selector);
	return true;
}
