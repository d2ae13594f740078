#include "context/evidence.hpp"

#include <argosy/error.hpp>

#include <cmath>

#include "context/access.hpp"
#include "text/strings.hpp"
#include "text/values.hpp"

namespace argosy {

detail::EvidenceOwner detail::evidence_owner_of(const Context& context) {
  return EvidenceOwner(*Access::recorder(context));
}

void Context::attach(std::string_view name, std::string_view text) const {
  detail::EvidenceStore::get().attach(detail::evidence_owner_of(*this), name, text);
}

void Context::attach_file(std::string_view name, std::string_view path) const {
  detail::EvidenceStore::get().attach_file(detail::evidence_owner_of(*this), name, std::string(path));
}

void Context::record(std::string_view name, double number, std::string_view unit) const {
  detail::EvidenceStore::get().record(detail::evidence_owner_of(*this), name, number, unit);
}

void Context::record_seconds(std::string_view name, double seconds, std::string_view unit) const {
  const bool is_a_word = unit.find_first_not_of("abcdefghijklmnopqrstuvwxyz") == std::string_view::npos;
  const std::optional<detail::Nanoseconds> one =
      is_a_word ? detail::parse_duration("1" + std::string(unit)) : std::nullopt;
  if (!one)
    throw Error("a duration cannot be recorded in " + detail::in_quotes(unit) + ": use ns, us, ms, s, min or h");
  constexpr double nanoseconds_per_second = 1e9;
  record(name, std::round(seconds * nanoseconds_per_second) / static_cast<double>(one->count()), unit);
}

}  // namespace argosy
