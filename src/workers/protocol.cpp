#include "workers/protocol.hpp"

#include "plan/shuffle.hpp"

namespace argosy::detail {

std::uint64_t digest_of_names(const std::vector<SuppliedArgument>& arguments) {
  std::uint64_t digest = arguments.size();
  for (const SuppliedArgument& argument : arguments) digest += random_for(0, argument.name);
  return digest;
}

RunFlags flags_for_worker(RunFlags flags) {
  flags.forks.reset();
  flags.shard.reset();
  flags.class_parallelism.reset();
  flags.list_arguments = false;
  flags.repeat = 1;
  flags.shuffle = false;
  flags.ticks = false;
  return flags;
}

}  // namespace argosy::detail
