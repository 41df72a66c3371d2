#include "cli/program.hpp"

int main(int argc, char** argv) {
  return ptnest::cli::run_program({argv + 1, argv + argc});
}
