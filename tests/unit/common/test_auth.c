#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include <sofia-sip/sip_header.h>

#include "common/auth/aka.h"
#include "common/auth/digest.h"
#include "common/base/text.h"

/* TS 35.207, test sets 1 to 3. */
static const struct set {
	const char *k, *rand, *amf, *op, *opc, *mac_a, *res, *ck, *ik;
	uint64_t sqn, ak, resync_ak;
} sets[] = {
	{"465b5ce8b199b49faa5f0a2ee238a6bc", "23553cbe9637a89d218ae64dae47bf35", "b9b9",
	 "cdc202d5123e20f62b6d676ac72cb318", "cd63cb71954a9f4e48a5994e37a02baf", "4a9ffac354dfafb3",
	 "a54211d5e3ba50bf", "b40ba9a3c58b2a05bbf0d987b21bf8cb", "f769bcd751044604127672711c6d3441",
	 0xff9bb4d0b607, 0xaa689c648370, 0x451e8beca43b},
	{"0396eb317b6d1c36f19c1c84cd6ffd16", "c00d603103dcee52c4478119494202e8", "af17",
	 "ff53bade17df5d4e793073ce9d7579fa", "53c15671c60a4b731c55b4a441c0bde2", "5df5b31807e258b0",
	 "d3a628ed988620f0", "58c433ff7a7082acd424220f2b67c556", "21a8c1f929702adb3e738488b9f5c5da",
	 0xfd8eef40df7d, 0xc47783995f72, 0x30f1197061c1},
	{"fec86ba6eb707ed08905757b1bb44b8f", "9f7c8d021accf4db213ccff0c7f71a6a", "725c",
	 "dbc59adcb6f9a0ef735477b7fadf8374", "1006020f0a478bf6b699f15c062e42b3", "9cabc3e99baf7281",
	 "8011c48c0c214ed2", "5dbdbb2954e8f3cde665b046179a5098", "59a92d3b476a0443487055cf88b2307b",
	 0x9d0277595ffc, 0x33484dc2136b, 0xdeacdd848cc6},
};

static void assert_hex(const uint8_t *bytes, size_t size, const char *expected)
{
	char hex[65];
	hex_encode(hex, bytes, size);
	assert_string_equal(hex, expected);
}

static void assert_sqn(const uint8_t *bytes, uint64_t expected)
{
	char hex[13];
	snprintf(hex, sizeof hex, "%012llx", (unsigned long long)expected);
	assert_hex(bytes, 6, hex);
}

static void compute(const struct set *set, struct aka_secret *secret, struct aka_vector *vector)
{
	uint8_t op[AKA_KEY_SIZE], amf[AKA_AMF_SIZE];
	assert_true(hex_decode(secret->k, AKA_KEY_SIZE, set->k) && hex_decode(op, sizeof op, set->op) &&
		    hex_decode(amf, sizeof amf, set->amf) &&
		    hex_decode(vector->rand, AKA_RAND_SIZE, set->rand));
	milenage_derive_opc(secret, op);
	milenage_vector(secret, vector->rand, set->sqn, amf, vector);
}

static void milenage_gives_the_published_values(void **state)
{
	(void)state;
	for (const struct set *set = sets; set < sets + ARRAY_SIZE(sets); set++) {
		struct aka_secret secret;
		struct aka_vector vector;
		uint8_t auts[AKA_AUTS_SIZE];
		compute(set, &secret, &vector);
		assert_hex(secret.opc, 16, set->opc);
		assert_hex(vector.res, 8, set->res);
		assert_hex(vector.ck, 16, set->ck);
		assert_hex(vector.ik, 16, set->ik);
		assert_sqn(vector.autn, set->sqn ^ set->ak);
		assert_hex(vector.autn + 6, 2, set->amf);
		assert_hex(vector.autn + 8, 8, set->mac_a);
		milenage_auts(&secret, vector.rand, set->sqn, auts);
		assert_sqn(auts, set->sqn ^ set->resync_ak);
	}
}

static void the_sim_accepts_only_an_unchanged_autn(void **state)
{
	(void)state;
	struct aka_secret secret;
	struct aka_vector sent, received = {0};
	char nonce[AKA_NONCE_TEXT_SIZE];
	uint64_t sqn;
	compute(sets, &secret, &sent);
	aka_nonce_encode(sent.rand, sent.autn, nonce);
	assert_true(aka_nonce_decode(nonce, received.rand, received.autn));
	assert_true(milenage_answer(&secret, &received, &sqn));
	assert_int_equal(sqn, sets->sqn);
	assert_memory_equal(&received, &sent, sizeof sent);
	for (int bit = 0; bit < 8 * AKA_AUTN_SIZE; bit++) {
		received = sent;
		received.autn[bit / 8] ^= 1 << bit % 8;
		assert_false(milenage_answer(&secret, &received, &sqn));
	}
	nonce[40] = '\0';
	assert_false(aka_nonce_decode(nonce, received.rand, received.autn));
	assert_false(aka_nonce_decode(NULL, received.rand, received.autn));
}

static void the_network_accepts_only_an_unchanged_auts(void **state)
{
	(void)state;
	struct aka_secret secret;
	struct aka_vector vector;
	uint8_t auts[AKA_AUTS_SIZE];
	char text[AKA_AUTS_TEXT_SIZE];
	uint64_t sqn = 0;
	compute(sets, &secret, &vector);
	milenage_auts(&secret, vector.rand, 123456, auts);
	aka_auts_encode(auts, text);
	for (int bit = 0; bit < 8 * AKA_AUTS_SIZE; bit++) {
		assert_true(aka_auts_decode(text, auts));
		auts[bit / 8] ^= 1 << bit % 8;
		assert_false(milenage_check_auts(&secret, vector.rand, auts, &sqn));
	}
	assert_true(aka_auts_decode(text, auts));
	assert_true(milenage_check_auts(&secret, vector.rand, auts, &sqn));
	assert_int_equal(sqn, 123456);
	assert_false(aka_auts_decode("not base64 at all !!", auts));
}

/* RFC 7616 3.9.1 */
static void digest_gives_the_published_values(void **state)
{
	(void)state;
	static const char *const responses[] = {
		[DIGEST_MD5] = "8ca523f5e9506fed4657c9700eebdbec",
		[DIGEST_SHA256] = "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1",
	};
	su_home_t home[1] = {SU_HOME_INIT(home)};
	const sip_authorization_t *header = sip_authorization_make(
		home, "Digest username=\"Mufasa\", realm=\"http-auth@example.org\", uri=\"/dir/index.html\", "
		      "nonce=\"7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v\", qop=auth,\r\n nc=00000001, "
		      "cnonce=\"f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ\"");
	for (enum digest_hash hash = DIGEST_MD5; hash <= DIGEST_SHA256; hash++) {
		struct digest_params params;
		char ha1[DIGEST_HEX_SIZE];
		assert_true(digest_params_read(home, header, &params));
		digest_ha1(hash, params.username, params.realm, "Circle of Life", 14, ha1);
		params.response = responses[hash];
		assert_true(digest_verify(hash, ha1, &params, &(struct digest_request){.method = "GET"}));
		assert_false(digest_verify(hash, ha1, &params, &(struct digest_request){.method = "PUT"}));
		params.response = "";
		assert_false(digest_verify(hash, ha1, &params, &(struct digest_request){.method = "GET"}));
	}
	su_home_deinit(home);
}

static void digest_covers_every_byte_of_password_and_body(void **state)
{
	(void)state;
	char ha1[DIGEST_HEX_SIZE], other[DIGEST_HEX_SIZE], response[DIGEST_HEX_SIZE];
	digest_ha1(DIGEST_MD5, "u", "r", "a\0b", 3, ha1);
	digest_ha1(DIGEST_MD5, "u", "r", "a\0c", 3, other);
	assert_string_not_equal(ha1, other);

	struct digest_params params = {
		.nonce = "n", .uri = "sip:r", .qop = "auth-int", .nc = "1", .cnonce = "c"};
	digest_response(DIGEST_MD5, ha1, &params, &(struct digest_request){"REGISTER", "x\0y", 3}, response);
	params.response = response;
	assert_true(digest_verify(DIGEST_MD5, ha1, &params, &(struct digest_request){"REGISTER", "x\0y", 3}));
	assert_false(digest_verify(DIGEST_MD5, ha1, &params, &(struct digest_request){"REGISTER", "x\0z", 3}));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(milenage_gives_the_published_values),
		cmocka_unit_test(the_sim_accepts_only_an_unchanged_autn),
		cmocka_unit_test(the_network_accepts_only_an_unchanged_auts),
		cmocka_unit_test(digest_gives_the_published_values),
		cmocka_unit_test(digest_covers_every_byte_of_password_and_body),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
