/* A whole node in a thread of the fuzzer, which talks to it over loopback as its neighbours do. */
#pragma once

#include "tests/fuzz/fuzzer.h"

#include <netinet/in.h>

/* The node's main(), renamed. */
int fuzz_node_main(int argc, char **argv);

/* Gives the node the arguments after "--", and returns its address once it is ready. */
struct sockaddr_in fuzz_start_node(int argc, char **argv, unsigned port);

/* 127.10.network.host */
struct sockaddr_in fuzz_address(unsigned network, unsigned host, unsigned port);
int fuzz_socket(int type, struct sockaddr_in address);
