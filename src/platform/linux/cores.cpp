#include "platform/cores.hpp"

#include <sched.h>

#include <algorithm>
#include <cerrno>
#include <thread>
#include <vector>

#include "platform/linux/cgroup.hpp"

namespace argosy::detail::platform {
namespace {

// The kernel answers EINVAL if the mask is too small for the machine, so the mask doubles until it fits.
std::size_t cores_by_affinity() {
  constexpr std::size_t max_sets = 1024;
  for (std::size_t sets = 1; sets <= max_sets; sets *= 2) {
    std::vector<cpu_set_t> mask(sets);
    const std::size_t bytes = sets * sizeof(cpu_set_t);
    if (sched_getaffinity(0, bytes, mask.data()) == 0) return static_cast<std::size_t>(CPU_COUNT_S(bytes, mask.data()));
    if (errno != EINVAL) break;
  }
  return std::thread::hardware_concurrency();
}

}  // namespace

std::size_t usable_cores() {
  std::size_t cores = cores_by_affinity();
  if (const std::optional<double> quota = cgroup_quota("")) cores = std::min(cores, static_cast<std::size_t>(*quota));
  return std::max<std::size_t>(cores, 1);
}

}  // namespace argosy::detail::platform
