// The name and the fields of each stored event, listed once for both writing and reading.
#pragma once

#include <argosy/detail/traits.hpp>

#include <array>
#include <string_view>

#include "events/events.hpp"

namespace argosy::detail {

inline constexpr std::array<std::string_view, 6> failure_kind_names{"check",   "exception", "framework",
                                                                    "unowned", "timeout",   "crash"};

// In the functions below, `form` is either a writer or a reader. form.field(name, member) describes a required field.
// form.optional(name, member) describes a field that is left out if it is empty, zero or false.

void describe_timing(auto& form, auto& timing) {
  form.field("start_ns", timing.start);
  form.field("duration_ns", timing.duration);
  form.field("thread", timing.thread);
}

void describe_output(auto& form, auto& output) {
  form.optional("stdout", output.out);
  form.optional("stderr", output.err);
}

template <OneOf<Failure, const Failure> Element>
void describe_element(auto& form, Element& failure) {
  form.field("kind", failure.kind);
  form.optional("file", failure.where.file);
  form.optional("line", failure.where.line);
  form.field("message", failure.message);
  form.field("step", failure.step);
  form.field("attempt", failure.attempt);
  form.optional("unforgivable", failure.unforgivable);
  form.optional("in_body", failure.in_body);
}

template <OneOf<AgreedValue, const AgreedValue> Element>
void describe_element(auto& form, Element& value) {
  form.field("name", value.name);
  form.field("value", value.text);
  form.optional("file", value.where.file);
  form.optional("line", value.where.line);
}

/// Returns the hook that an attachment or a measurement belongs to, or no value if it belongs to a test.
inline std::optional<Step> hook_of(Step step) { return step == Step::test ? std::nullopt : std::optional(step); }

/// Each kind of event that reports store has a specialisation, with the event's `name` and a `describe` function.
template <class Kind>
struct JsonForm {};

template <>
struct JsonForm<RunStarted> {
  static constexpr std::string_view name = "run_started";
  static void describe(auto& form, auto& event) {
    form.field("program", event.program);
    form.field("command", event.command);
    form.field("started_at_ms", event.started_at);
    form.optional("seed", event.seed);
    form.optional("shard", event.shard);
    form.optional("shards", event.shards);
  }
};

template <>
struct JsonForm<PassStarted> {
  static constexpr std::string_view name = "pass_started";
  static void describe(auto& form, auto& event) {
    form.field("pass", event.pass);
    form.field("passes", event.passes);
  }
};

template <>
struct JsonForm<TestsExpected> {
  static constexpr std::string_view name = "tests_expected";
  static void describe(auto& form, auto& event) { form.field("count", event.count); }
};

template <>
struct JsonForm<StepStarted> {
  static constexpr std::string_view name = "step_started";
  static void describe(auto& form, auto& event) {
    form.subject(event.subject);
    form.field("step", event.step);
    form.field("start_ns", event.timing.start);
    form.field("thread", event.timing.thread);
  }
};

template <>
struct JsonForm<StepFinished> {
  static constexpr std::string_view name = "step_finished";
  static void describe(auto& form, auto& event) {
    form.subject(event.subject);
    form.field("step", event.step);
    form.field("status", event.status);
    describe_timing(form, event.timing);
  }
};

template <>
struct JsonForm<LockWaited> {
  static constexpr std::string_view name = "lock_waited";
  static void describe(auto& form, auto& event) {
    form.subject(event.subject);
    describe_timing(form, event.timing);
  }
};

template <>
struct JsonForm<OutputKept> {
  static constexpr std::string_view name = "output_kept";
  static void describe(auto& form, auto& event) {
    form.subject(event.subject, event.step);
    form.field("step", event.step);
    describe_output(form, event.output);
  }
};

template <>
struct JsonForm<HookFailed> {
  static constexpr std::string_view name = "hook_failed";
  static void describe(auto& form, auto& event) {
    form.subject(event.subject, event.step);
    form.field("step", event.step);
    describe_timing(form, event.timing);
    form.optional("failures", event.failures);
    describe_output(form, event.output);
    form.optional("exit_code", event.exit_code);
    form.optional("pass", event.pass);
  }
};

template <>
struct JsonForm<TeardownLost> {
  static constexpr std::string_view name = "teardown_lost";
  static void describe(auto& form, auto& event) {
    form.subject(event.subject, event.step);
    form.field("step", event.step);
    form.optional("fixture", event.fixture);
    form.field("cause", event.cause);
  }
};

template <>
struct JsonForm<TeardownMadeUp> {
  static constexpr std::string_view name = "teardown_made_up";
  static void describe(auto& form, auto& event) {
    form.subject(event.subject, event.step);
    form.field("step", event.step);
    form.optional("fixture", event.fixture);
  }
};

template <>
struct JsonForm<TestFinished> {
  static constexpr std::string_view name = "test_finished";
  static void describe(auto& form, auto& event) {
    form.subject(event.subject);
    form.field("status", event.status);
    form.field("attempts", event.attempts);
    describe_timing(form, event.timing);
    form.optional("failures", event.failures);
    form.optional("skip_reason", event.skip_reason);
    form.optional("blocked_by", event.blocked_by);
    describe_output(form, event.output);
    form.optional("known", event.known);
    form.optional("reference", event.reference);
    form.optional("agreed_values", event.agreed_values);
  }
};

template <>
struct JsonForm<Attached> {
  static constexpr std::string_view name = "attached";
  static void describe(auto& form, auto& event) {
    form.field("step", event.step);
    form.subject(event.subject, hook_of(event.step));
    form.field("attempt", event.attempt);
    form.field("name", event.name);
    form.field("path", event.path);
    form.field("size", event.size);
  }
};

template <>
struct JsonForm<Measured> {
  static constexpr std::string_view name = "measured";
  static void describe(auto& form, auto& event) {
    form.field("step", event.step);
    form.subject(event.subject, hook_of(event.step));
    form.field("attempt", event.attempt);
    form.field("name", event.name);
    form.field("value", event.value);
    form.optional("unit", event.unit);
  }
};

template <>
struct JsonForm<ScopeFinished> {
  static constexpr std::string_view name = "scope_finished";
  static void describe(auto& form, auto& event) {
    form.subject(event.subject);
    describe_timing(form, event.timing);
  }
};

template <>
struct JsonForm<Warning> {
  static constexpr std::string_view name = "warning";
  static void describe(auto& form, auto& event) { form.field("message", event.message); }
};

template <>
struct JsonForm<RunFinished> {
  static constexpr std::string_view name = "run_finished";
  static void describe(auto& form, auto& event) {
    form.field("passed", event.totals.passed);
    form.field("failed", event.totals.failed);
    form.field("skipped", event.totals.skipped);
    form.field("flaky", event.totals.flaky);
    form.field("duration_ns", event.duration);
    form.optional("signal", event.signal);
    form.optional("split", event.split);
    form.optional("idle_patterns", event.idle_patterns);
    form.optional("narrows_arguments", event.narrows_arguments);
  }
};

template <class Kind>
concept StoredEvent = requires { JsonForm<Kind>::name; };

}  // namespace argosy::detail
