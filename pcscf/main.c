#include "pcscf/pcscf.h"

int main(int argc, char **argv)
{
	return node_main(&pcscf_program, argc, argv);
}
