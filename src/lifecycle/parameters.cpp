#include "lifecycle/parameters.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "context/map_state.hpp"
#include "text/strings.hpp"
#include "text/type_key.hpp"
#include "text/type_names.hpp"

namespace argosy::detail {
namespace {

// A value that can fill a parameter. `value` is null if the step has no such value.
struct Offer {
  const std::type_info* type;
  void* value;
};

std::array<Offer, 6> direct_offers(const StepContexts& contexts) {
  return {{{&type_of<TestContext>(), contexts.test},
           {&type_of<ArgumentContext>(), contexts.argument},
           {&type_of<ClassContext>(), contexts.test_class},
           {&type_of<EngineContext>(), contexts.engine},
           {&type_of<LockRequest>(), contexts.request},
           contexts.payload != nullptr ? Offer{&contexts.payload->type(), contexts.payload->get()} : Offer{}}};
}

std::array<const Context*, 4> nearest_first(const StepContexts& contexts) {
  return {contexts.test, contexts.argument, contexts.test_class, contexts.engine};
}

[[noreturn]] void throw_missing_value(const std::type_info& wanted, const StepContexts& contexts) {
  std::vector<std::string> offers;
  for (const Offer& offer : direct_offers(contexts)) {
    if (offer.value == nullptr) continue;
    const bool is_payload = contexts.payload != nullptr && offer.value == contexts.payload->get();
    offers.push_back(type_name(*offer.type) + (is_payload ? " (the argument)" : ""));
  }
  constexpr std::array<const char*, 4> owners{"test", "argument", "class", "engine"};
  for (std::size_t scope = 0; scope < owners.size(); ++scope) {
    const Context* context = nearest_first(contexts).at(scope);
    if (context == nullptr) continue;
    for (const std::type_info* type : types_in(context->map())) {
      std::string offer = fmt::format("{} (the {}'s map)", type_name(*type), owners.at(scope));
      if (std::find(offers.begin(), offers.end(), offer) == offers.end()) offers.push_back(std::move(offer));
    }
  }
  throw Error(fmt::format("cannot fill a parameter of type {}\n  on offer: {}{}", type_name(wanted), join(offers, ", "),
                          contexts.set_up_incomplete
                              ? "\n  the set-up did not finish: a teardown can take its context and use map().find<T>()"
                              : ""));
}

void* find_value(const std::type_info& wanted, const StepContexts& contexts) {
  // Equal types nearly always have the same type_info object, so addresses are compared first. Comparing names is much
  // slower, and is needed only for a type from a shared library.
  if (contexts.payload != nullptr && contexts.payload->get() != nullptr && &contexts.payload->type() == &wanted)
    return contexts.payload->get();
  const std::array<Offer, 6> offers = direct_offers(contexts);
  for (const Offer& offer : offers) {
    if (offer.value != nullptr && offer.type == &wanted) return offer.value;
  }
  for (const Offer& offer : offers) {
    if (offer.value != nullptr && same_type(*offer.type, wanted)) return offer.value;
  }
  for (const Context* context : nearest_first(contexts)) {
    if (context != nullptr && same_type(wanted, type_of<Context>())) return const_cast<Context*>(context);
    if (void* value = context != nullptr ? value_of_type(context->map(), wanted) : nullptr) return value;
  }
  throw_missing_value(wanted, contexts);
}

}  // namespace

MemberCall::MemberCall(const Member& member, const StepContexts& contexts) : member_(&member) {
  std::size_t count = 0;
  while (member.method.parameters[count] != nullptr) ++count;
  if (count > few_values_.size()) many_values_.resize(count);
  void** values = many_values_.empty() ? few_values_.data() : many_values_.data();
  for (std::size_t at = 0; at < count; ++at) values[at] = find_value(*member.method.parameters[at], contexts);
}

void MemberCall::invoke(void* object, Arguments* result) const {
  for (const Upcast upcast : member_->path) object = upcast(object);
  member_->method.invoke(member_->method, object, many_values_.empty() ? few_values_.data() : many_values_.data(),
                         result);
}

}  // namespace argosy::detail
