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

Offer offer_of(const SuppliedArgument* argument) {
  if (argument == nullptr || argument->payload.get() == nullptr) return {};
  return {&argument->payload.type(), argument->payload.get()};
}

Offer offer_of(const OuterClass& outer) {
  void* object = outer.object;
  for (const Upcast upcast : outer.inner->outer_path) object = object != nullptr ? upcast(object) : nullptr;
  return {outer.inner->outer_type, object};
}

bool fits(const Offer& offer, const std::type_info& wanted) {
  return offer.value != nullptr && same_type(*offer.type, wanted);
}

// Returns the elements of an argument or a row that product() has made.
std::vector<Offer> elements_in(const SuppliedArgument* argument) {
  std::vector<Offer> offers;
  void* tuple = offer_of(argument).value;
  if (tuple == nullptr || argument->elements == nullptr) return offers;
  for (const ProductElement* element = argument->elements; element->type != nullptr; ++element)
    offers.push_back({element->type, element->find(tuple)});
  return offers;
}

void* find_element_of_type(const std::type_info& wanted, const SuppliedArgument* argument) {
  std::vector<Offer> offers = elements_in(argument);
  std::erase_if(offers, [&](const Offer& offer) { return !fits(offer, wanted); });
  if (offers.size() < 2) return offers.empty() ? nullptr : offers.front().value;
  throw Error(
      fmt::format("cannot fill a parameter of type {}: {} elements of the product have that type, so take the whole {}",
                  type_name(wanted), offers.size(), type_name(argument->payload.type())));
}

std::array<Offer, 6> direct_offers(const StepContexts& contexts) {
  return {{{&type_of<TestContext>(), contexts.test},
           {&type_of<ArgumentContext>(), contexts.argument},
           {&type_of<ClassContext>(), contexts.test_class},
           {&type_of<EngineContext>(), contexts.engine},
           {&type_of<LockRequest>(), contexts.request},
           offer_of(contexts.supplied)}};
}

std::array<const Context*, 4> nearest_first(const StepContexts& contexts) {
  return {contexts.test, contexts.argument, contexts.test_class, contexts.engine};
}

[[noreturn]] void throw_missing_value(const std::type_info& wanted, const StepContexts& contexts,
                                      const SuppliedArgument* row) {
  std::vector<std::string> offers;
  if (row != nullptr) offers.push_back(type_name(row->payload.type()) + " (the row)");
  for (const OuterClass& outer : contexts.outer_classes)
    offers.push_back(type_name(*outer.inner->outer_type) + " (an outer class)");
  for (const Offer& offer : direct_offers(contexts)) {
    if (offer.value == nullptr) continue;
    const bool is_payload = offer.value == offer_of(contexts.supplied).value;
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

// Returns null if only an element of a product could still fill the parameter.
void* find_value(const std::type_info& wanted, const StepContexts& contexts) {
  // Equal types nearly always have the same type_info object, so addresses are compared first. Comparing names is much
  // slower, and is needed only for a type from a shared library.
  if (const Offer payload = offer_of(contexts.supplied); payload.type == &wanted) return payload.value;
  const std::array<Offer, 6> offers = direct_offers(contexts);
  for (const Offer& offer : offers) {
    if (offer.value != nullptr && offer.type == &wanted) return offer.value;
  }
  for (const Offer& offer : offers) {
    if (fits(offer, wanted)) return offer.value;
  }
  for (std::size_t depth = contexts.outer_classes.size(); depth-- > 0;) {
    if (const Offer offer = offer_of(contexts.outer_classes[depth]); fits(offer, wanted)) return offer.value;
  }
  for (const Context* context : nearest_first(contexts)) {
    if (context != nullptr && same_type(wanted, type_of<Context>())) return const_cast<Context*>(context);
    if (void* value = context != nullptr ? value_of_type(context->map(), wanted) : nullptr) return value;
  }
  return nullptr;
}

// The row fills the first parameter of its type. A second one can then get a payload of the same type.
void* value_for(const Member& member, std::size_t position, const StepContexts& contexts, const SuppliedArgument* row) {
  const std::span<const std::type_info* const> earlier(member.method.parameters, position);
  const std::type_info& wanted = *member.method.parameters[position];
  const auto is_same = [&](const std::type_info* type) { return same_type(*type, wanted); };
  const bool may_get_row = row != nullptr && std::ranges::none_of(earlier, is_same);
  if (may_get_row && fits(offer_of(row), wanted)) return row->payload.get();
  void* const found = find_value(wanted, contexts);
  // The elements of a row come before the payload, as the row itself does.
  const bool may_get_element = may_get_row && (found == nullptr || found == offer_of(contexts.supplied).value);
  if (void* value = may_get_element ? find_element_of_type(wanted, row) : nullptr) {
    if (!member.can_change(position)) return value;
    throw Error(fmt::format("a row is const, because all arguments share it: take its element as const {}&",
                            type_name(wanted)));
  }
  if (found != nullptr) return found;
  if (void* value = find_element_of_type(wanted, contexts.supplied)) return value;
  throw_missing_value(wanted, contexts, row);
}

}  // namespace

MemberCall::MemberCall(const Member& member, const StepContexts& contexts, const SuppliedArgument* row)
    : member_(&member), outer_classes_(contexts.outer_classes) {
  std::size_t count = 0;
  while (member.method.parameters[count] != nullptr) ++count;
  if (count > few_values_.size()) many_values_.resize(count);
  void** values = many_values_.empty() ? few_values_.data() : many_values_.data();
  for (std::size_t at = 0; at < count; ++at) values[at] = value_for(member, at, contexts, row);
}

void MemberCall::invoke(void* object, Arguments* result) const {
  if (member_->depth < outer_classes_.size()) object = outer_classes_[member_->depth].object;
  for (const Upcast upcast : member_->path) object = upcast(object);
  member_->method.invoke(member_->method, object, many_values_.empty() ? few_values_.data() : many_values_.data(),
                         result);
}

}  // namespace argosy::detail
