// The main function that the library argosy::main provides.
#include <argosy/run.hpp>

int main(int argc, char** argv) { return argosy::run(argc, argv); }
