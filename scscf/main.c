#include "scscf/scscf.h"

int main(int argc, char **argv)
{
	return node_main(&scscf_program, argc, argv);
}
