#include "lifecycle/unread_keys.hpp"

namespace argosy::detail {

void warn_about_unread_keys(RunState& run, const Filter& filter, const ConfigValues& config) {
  const RunOptions& options = run.options;
  const bool is_filtered =
      !filter.patterns.empty() || !filter.excludes.empty() || !filter.tags.empty() || !filter.argument_tags.empty();
  const bool is_one_of_several_shards = options.shard && options.shard->count > 1;
  if (is_filtered || is_one_of_several_shards || options.is_rerun || options.list_arguments || run.stopped()) return;
  for (const std::string& warning : run.key_usage.describe_unread(config.keys_from_flags))
    run.bus.publish(Warning{warning});
}

}  // namespace argosy::detail
