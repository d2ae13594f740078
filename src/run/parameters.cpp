#include "run/parameters.hpp"

#include <argosy/error.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "fixtures/map_state.hpp"
#include "text/strings.hpp"
#include "text/types.hpp"

namespace argosy::detail {
namespace {

struct Offer {
  const std::type_info* type;
  void* value;
};

std::array<Offer, 6> direct_offers(const Reach& reach) {
  return {{{&typeid(TestContext), reach.test},
           {&typeid(ArgumentContext), reach.argument},
           {&typeid(ClassContext), reach.test_class},
           {&typeid(EngineContext), reach.engine},
           {&typeid(LockRequest), reach.request},
           reach.payload != nullptr ? Offer{&reach.payload->type(), reach.payload->get()} : Offer{}}};
}

std::array<const Context*, 4> nearest_first(const Reach& reach) {
  return {reach.test, reach.argument, reach.test_class, reach.engine};
}

[[noreturn]] void refuse(const std::type_info& wanted, const Reach& reach) {
  std::vector<std::string> offers;
  for (const Offer& offer : direct_offers(reach)) {
    if (offer.value == nullptr) continue;
    const bool is_payload = reach.payload != nullptr && offer.value == reach.payload->get();
    offers.push_back(type_name(*offer.type) + (is_payload ? " (the argument)" : ""));
  }
  constexpr std::array<const char*, 4> owners{"test", "argument", "class", "engine"};
  for (std::size_t scope = 0; scope < owners.size(); ++scope) {
    const Context* context = nearest_first(reach).at(scope);
    if (context == nullptr) continue;
    for (const std::type_info* type : types_in(context->map())) {
      std::string offer = fmt::format("{} (the {}'s map)", type_name(*type), owners.at(scope));
      if (std::find(offers.begin(), offers.end(), offer) == offers.end()) offers.push_back(std::move(offer));
    }
  }
  throw Error(fmt::format("cannot fill a parameter of type {}\n  on offer: {}{}", type_name(wanted), join(offers, ", "),
                          reach.set_up_incomplete
                              ? "\n  the set-up did not finish: a teardown can take its context and use map().find<T>()"
                              : ""));
}

void* fill(const std::type_info& wanted, const Reach& reach) {
  // Types of one address are the usual case, and need no look at their names.
  if (reach.payload != nullptr && reach.payload->get() != nullptr && &reach.payload->type() == &wanted)
    return reach.payload->get();
  const std::array<Offer, 6> offers = direct_offers(reach);
  for (const Offer& offer : offers) {
    if (offer.value != nullptr && offer.type == &wanted) return offer.value;
  }
  for (const Offer& offer : offers) {
    if (offer.value != nullptr && same_type(*offer.type, wanted)) return offer.value;
  }
  for (const Context* context : nearest_first(reach)) {
    if (context != nullptr && same_type(wanted, typeid(Context))) return const_cast<Context*>(context);
    if (void* value = context != nullptr ? value_of_type(context->map(), wanted) : nullptr) return value;
  }
  refuse(wanted, reach);
}

}  // namespace

Filled::Filled(const Member& member, const Reach& reach) : member_(&member) {
  std::size_t count = 0;
  while (member.method.parameters[count] != nullptr) ++count;
  if (count > few_.size()) many_.resize(count);
  void** values = many_.empty() ? few_.data() : many_.data();
  for (std::size_t at = 0; at < count; ++at) values[at] = fill(*member.method.parameters[at], reach);
}

void Filled::call(void* object, Arguments* result) const {
  for (const Upcast upcast : member_->path) object = upcast(object);
  member_->method.invoke(member_->method, object, many_.empty() ? few_.data() : many_.data(), result);
}

}  // namespace argosy::detail
