#include "context/evidence.hpp"

#include "context/access.hpp"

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

}  // namespace argosy
