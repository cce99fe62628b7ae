#include "host/cli/run.hpp"

int main(int argc, char** argv) { return frostgrid::cli::run({argv, argv + argc}); }
