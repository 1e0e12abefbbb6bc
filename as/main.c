#include "as/as.h"

int main(int argc, char **argv)
{
	return node_main(&as_program, argc, argv);
}
