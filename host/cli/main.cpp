#include "host/cli/cli.hpp"

int main(int argc, char** argv) { return frostgrid::cli::run({argv, argv + argc}); }
