/* ESP states and policies in the kernel, over NETLINK_XFRM. The kernel answers at once, so this does not
 * hold up the event loop. */
#include <errno.h>
#include <string.h>

#include "common/base/text.h"
#include "common/ipsec/ipsec.h"

#include <libmnl/libmnl.h>
#include <linux/xfrm.h>

enum {
	PATH_COUNT = 4,
	MESSAGE_SIZE = 2048,
	KEY_MAX = 24,
	TRUNCATED_BITS = 96,
	REPLAY_WINDOW = 32,
};

#define STATE_BIT(index) (1U << (index))
#define POLICY_BIT(index) (1U << (PATH_COUNT + (index)))

/* One direction between two ports: a state, and the policy that demands it. */
struct path {
	struct netaddr from, to;
	uint32_t spi;
	uint8_t direction;
};

struct algorithm {
	const char *name;
	unsigned key_size;
};

static const struct algorithm integrities[] = {
	[IPSEC_HMAC_SHA1] = {"hmac(sha1)", 20},
	[IPSEC_HMAC_MD5] = {"hmac(md5)", 16},
};

static const struct algorithm ciphers[] = {
	[IPSEC_NULL] = {"ecb(cipher_null)", 0},
	[IPSEC_AES_CBC] = {"cbc(aes)", 16},
	[IPSEC_3DES_CBC] = {"cbc(des3_ede)", 24},
};

static const struct xfrm_lifetime_cfg unlimited = {
	.soft_byte_limit = XFRM_INF,
	.hard_byte_limit = XFRM_INF,
	.soft_packet_limit = XFRM_INF,
	.hard_packet_limit = XFRM_INF,
};

union netlink_buffer {
	struct nlmsghdr header;
	char bytes[MESSAGE_SIZE];
};

/* TS 33.203 7.1: each client port talks to the other end's server port, and the receiver names the SPI. */
static struct path path_of(const struct ipsec_set *set, unsigned index)
{
	bool inbound = index & 1, own_client = index & 2;
	struct netaddr own = netaddr_with_port(&set->own_host, own_client ? set->own.port_c : set->own.port_s);
	struct netaddr other =
		netaddr_with_port(&set->other_host, own_client ? set->other.port_s : set->other.port_c);
	if (inbound)
		return (struct path){other, own, own_client ? set->own.spi_c : set->own.spi_s, XFRM_POLICY_IN};
	return (struct path){own, other, own_client ? set->other.spi_s : set->other.spi_c, XFRM_POLICY_OUT};
}

static xfrm_address_t address_of(const struct netaddr *address)
{
	xfrm_address_t out = {0};
	if (address->any.sa_family == AF_INET)
		out.a4 = address->v4.sin_addr.s_addr;
	else
		memcpy(out.a6, &address->v6.sin6_addr, sizeof out.a6);
	return out;
}

/* With no protocol named it covers UDP and TCP. */
static void set_selector(struct xfrm_selector *selector, const struct path *path)
{
	selector->family = path->to.any.sa_family;
	selector->prefixlen_s = selector->prefixlen_d = selector->family == AF_INET ? 32 : 128;
	selector->saddr = address_of(&path->from);
	selector->daddr = address_of(&path->to);
	selector->sport = htons(netaddr_port(&path->from));
	selector->dport = htons(netaddr_port(&path->to));
	selector->sport_mask = selector->dport_mask = UINT16_MAX;
}

/* Returns the request's zeroed payload. */
static void *begin(union netlink_buffer *request, uint16_t type, size_t size)
{
	memset(request, 0, sizeof *request);
	struct nlmsghdr *header = mnl_nlmsg_put_header(request);
	header->nlmsg_type = type;
	header->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK;
	return mnl_nlmsg_put_extra_header(header, size);
}

/* Returns 0 or an errno. The request may hold keys, so it is wiped. */
static int ask_kernel(union netlink_buffer *request)
{
	struct mnl_socket *netlink = mnl_socket_open2(NETLINK_XFRM, SOCK_CLOEXEC);
	ssize_t size = netlink ? mnl_socket_sendto(netlink, request, request->header.nlmsg_len) : -1;
	if (size >= 0)
		size = mnl_socket_recvfrom(netlink, request, sizeof *request);
	int result = size < 0 || mnl_cb_run(request, size, 0, 0, NULL, NULL) < 0 ? errno : 0;
	if (netlink)
		mnl_socket_close(netlink);
	explicit_bzero(request, sizeof *request);
	return result;
}

/* Annex I: SHA-1 takes IK and 32 zero bits; 3DES takes CK and its first half again. */
static void put_keys(struct nlmsghdr *header, const struct ipsec_mechanism *mechanism, const uint8_t *ck,
		     const uint8_t *ik)
{
	union {
		struct xfrm_algo_auth integrity;
		struct xfrm_algo cipher;
		char room[sizeof(struct xfrm_algo_auth) + KEY_MAX];
	} value;

	const struct algorithm *algorithm = &integrities[mechanism->integrity];
	memset(&value, 0, sizeof value);
	memcpy(value.integrity.alg_name, algorithm->name, strlen(algorithm->name) + 1);
	value.integrity.alg_key_len = algorithm->key_size * 8;
	value.integrity.alg_trunc_len = TRUNCATED_BITS;
	memcpy(value.integrity.alg_key, ik, IPSEC_KEY_SIZE);
	mnl_attr_put(header, XFRMA_ALG_AUTH_TRUNC, sizeof value.integrity + algorithm->key_size, &value);

	algorithm = &ciphers[mechanism->cipher];
	memset(&value, 0, sizeof value);
	memcpy(value.cipher.alg_name, algorithm->name, strlen(algorithm->name) + 1);
	value.cipher.alg_key_len = algorithm->key_size * 8;
	for (unsigned i = 0; i < algorithm->key_size; i++)
		value.cipher.alg_key[i] = (char)ck[i % IPSEC_KEY_SIZE];
	mnl_attr_put(header, XFRMA_ALG_CRYPT, sizeof value.cipher + algorithm->key_size, &value);
	explicit_bzero(&value, sizeof value);
}

static int add_state(const struct path *path, const struct ipsec_mechanism *mechanism, const uint8_t *ck,
		     const uint8_t *ik)
{
	union netlink_buffer request;
	struct xfrm_usersa_info info = {
		.id = {.daddr = address_of(&path->to), .spi = htonl(path->spi), .proto = IPPROTO_ESP},
		.saddr = address_of(&path->from),
		.lft = unlimited,
		.reqid = path->spi,
		.family = path->to.any.sa_family,
		.mode = XFRM_MODE_TRANSPORT,
		.replay_window = REPLAY_WINDOW,
	};
	set_selector(&info.sel, path);
	memcpy(begin(&request, XFRM_MSG_NEWSA, sizeof info), &info, sizeof info);
	put_keys(&request.header, mechanism, ck, ik);
	return ask_kernel(&request);
}

static void delete_state(const struct path *path)
{
	union netlink_buffer request;
	struct xfrm_usersa_id *id = begin(&request, XFRM_MSG_DELSA, sizeof *id);
	id->daddr = address_of(&path->to);
	id->spi = htonl(path->spi);
	id->family = path->to.any.sa_family;
	id->proto = IPPROTO_ESP;
	ask_kernel(&request);
}

/* An update, because a policy for our own port can only be one that an earlier run left behind. */
static int add_policy(const struct path *path)
{
	union netlink_buffer request;
	struct xfrm_userpolicy_info info = {.lft = unlimited, .dir = path->direction};
	set_selector(&info.sel, path);
	memcpy(begin(&request, XFRM_MSG_UPDPOLICY, sizeof info), &info, sizeof info);

	const struct xfrm_user_tmpl demand = {
		.id = {.spi = htonl(path->spi), .proto = IPPROTO_ESP},
		.family = info.sel.family,
		.reqid = path->spi,
		.mode = XFRM_MODE_TRANSPORT,
		.aalgos = UINT32_MAX,
		.ealgos = UINT32_MAX,
		.calgos = UINT32_MAX,
	};
	mnl_attr_put(&request.header, XFRMA_TMPL, sizeof demand, &demand);
	return ask_kernel(&request);
}

static void delete_policy(const struct path *path)
{
	union netlink_buffer request;
	struct xfrm_userpolicy_id *id = begin(&request, XFRM_MSG_DELPOLICY, sizeof *id);
	set_selector(&id->sel, path);
	id->dir = path->direction;
	ask_kernel(&request);
}

static bool explain(int problem, struct error *error)
{
	if (problem == EPERM)
		return error_set(error, "setting up ESP needs CAP_NET_ADMIN");
	if (problem == EEXIST)
		return error_set(error, "the kernel already has an association with one of these SPIs");
	return error_set(error, "the kernel lacks ESP or one of its algorithms (%s)", strerror(problem));
}

static int install_path(struct ipsec_set *set, unsigned index, const uint8_t *ck, const uint8_t *ik)
{
	struct path path = path_of(set, index);
	int problem = add_state(&path, &set->own, ck, ik);
	if (!problem)
		set->installed |= STATE_BIT(index);
	else if (problem != EEXIST || !set->may_share)
		return problem;

	problem = add_policy(&path);
	if (!problem)
		set->installed |= POLICY_BIT(index);
	return problem;
}

bool ipsec_install(struct ipsec_set *set, const uint8_t ck[IPSEC_KEY_SIZE], const uint8_t ik[IPSEC_KEY_SIZE],
		   struct error *error)
{
	for (unsigned i = 0; i < PATH_COUNT; i++) {
		int problem = install_path(set, i, ck, ik);
		if (problem) {
			ipsec_remove(set);
			return explain(problem, error);
		}
	}
	return true;
}

void ipsec_remove(struct ipsec_set *set)
{
	for (unsigned i = 0; i < PATH_COUNT; i++) {
		struct path path = path_of(set, i);
		if (set->installed & POLICY_BIT(i))
			delete_policy(&path);
		if (set->installed & STATE_BIT(i))
			delete_state(&path);
	}
	set->installed = 0;
}

/* Only trying tells. A state without a policy touches no traffic. */
bool ipsec_available(const struct netaddr *host, struct error *error)
{
	struct path path = {.from = *host, .to = *host};
	uint8_t key[IPSEC_KEY_SIZE];
	random_bytes(key, sizeof key);
	random_bytes(&path.spi, sizeof path.spi);
	path.spi |= 1U << 31;

	int problem = add_state(&path, &(struct ipsec_mechanism){.integrity = IPSEC_HMAC_SHA1}, key, key);
	if (problem)
		return explain(problem, error);
	delete_state(&path);
	return true;
}
