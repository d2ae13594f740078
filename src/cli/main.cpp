// All of argosy::main.
#include <argosy/run.hpp>

int main(int argc, char** argv) { return argosy::run(argc, argv); }
