#include "context/contexts.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>

#include <atomic>

#include "context/access.hpp"
#include "context/arguments.hpp"
#include "context/config.hpp"
#include "context/map_state.hpp"
#include "scope/activity.hpp"
#include "scope/recording.hpp"
#include "text/strings.hpp"
#include "text/type_key.hpp"
#include "text/type_names.hpp"

namespace argosy {

using detail::Access;

const std::string& Argument::name() const { return supplied_->name; }

std::size_t Argument::index() const { return supplied_->index; }

const std::vector<std::string>& Argument::tags() const { return supplied_->tags; }

void* Argument::payload(const std::type_info& type) const {
  const detail::Box& box = supplied_->payload;
  if (box.get() == nullptr) {
    throw Error(
        fmt::format("the argument was read as {}, but the class has no ARGUMENT_SUPPLIER", detail::type_name(type)));
  }
  if (detail::same_type(box.type(), type)) return box.get();
  throw Error(fmt::format("the argument {} has the type {}, but was read as {}", detail::in_quotes(name()),
                          detail::type_name(box.type()), detail::type_name(type)));
}

const Config& Context::config() const { return services_->config; }

bool Context::should_stop() const { return detail::step_should_stop(this); }

std::size_t Context::worker_number() const { return services_->worker_number; }

const std::string& Context::resource(std::string_view pool) const { return detail::member_of(members_, pool); }

void detail::set_members(Context& context, const HeldMembers& members) {
  if (!members.by_pool.empty()) Access::members(context) = &members;
}

void detail::nest_context(ArgumentContext& context, ArgumentContext& outer) {
  show_through(outer.map(), context.map());
  Access::members(context) = Access::members(outer);
}

void detail::track_keys(EngineContext& context, KeyUsage& usage) {
  Config& config = Access::services(context).config;
  const ConfigValues& values = Access::values(config);
  if (!values.keys_from_flags.empty() || !values.variables.empty()) Access::key_usage(config) = &usage;
}

void Context::defer_call(detail::Box function, void (*call)(void*)) const {
  detail::defer_observed(*this, std::move(function), call, false);
}

void detail::defer_observed(const Context& context, Box function, void (*call)(void*), bool is_fixture) {
  defer_in(context.map(), std::move(function), call);
  if (DeferObserver* observer = std::atomic_ref(Access::defer_observer(context)).load())
    observer->on_deferred_call(is_fixture);
}

void detail::set_first_recorder(const Context& context, const ScopeRecorder& recorder) {
  if (Access::recorder(context) == nullptr) Access::recorder(context) = &recorder;
}

void detail::set_defer_observer(const Context& context, DeferObserver* observer) {
  std::atomic_ref(Access::defer_observer(context)).store(observer);
  if (observer != nullptr && has_deferred_calls(context.map())) observer->on_deferred_call(false);
}

void* Context::lease(const std::type_info& type, std::string_view key, bool has_destructor,
                     detail::FunctionRef<detail::Box()> make) const {
  return services_->fixtures.lease(map_, type, key, has_destructor, make);
}

void Context::mark_dirty(const std::type_info& type, std::string_view key) const {
  services_->fixtures.mark_dirty(type, key);
}

ClassContext::ClassContext(EngineContext& engine, const detail::ClassFacts& facts)
    : Context(Access::services(engine)), parent_(&engine), facts_(&facts) {}

const std::string& ClassContext::name() const { return *facts_->name; }

const std::vector<std::string>& ClassContext::tags() const { return *facts_->tags; }

std::size_t ClassContext::argument_parallelism() const { return facts_->argument_parallelism; }

std::size_t ClassContext::test_parallelism() const { return facts_->test_parallelism; }

ArgumentContext::ArgumentContext(ClassContext& owner, const detail::SuppliedArgument& supplied)
    : Context(Access::services(owner)), parent_(&owner), argument_(supplied) {
  Access::members(*this) = Access::members(owner);
}

TestContext::TestContext(ArgumentContext& owner, const detail::TestFacts& facts)
    : Context(Access::services(owner)), parent_(&owner), facts_(&facts) {
  Access::members(*this) = Access::members(owner);
}

const std::string& TestContext::name() const { return *facts_->name; }

std::string TestContext::id() const { return id_of(*facts_->subject); }

const std::vector<std::string>& TestContext::tags() const { return *facts_->tags; }

std::size_t TestContext::attempt() const { return facts_->attempt; }

const void* TestContext::row_value(const std::type_info& type) const {
  const detail::SuppliedArgument* row = facts_->row;
  if (row == nullptr)
    throw Error(fmt::format("the row was read as {}, but the test does not have .each()", detail::type_name(type)));
  if (detail::same_type(row->payload.type(), type)) return row->payload.get();
  throw Error(fmt::format("the row {} has the type {}, but was read as {}", detail::in_quotes(row->name),
                          detail::type_name(row->payload.type()), detail::type_name(type)));
}

TestContext& this_test() {
  if (TestContext* test = detail::current_test()) return *test;
  throw Error("argosy::this_test() was called on a thread that neither runs a test nor is bound to one");
}

}  // namespace argosy
