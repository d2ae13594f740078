#include "results/agreement_record.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/strings.hpp"

namespace argosy::detail {
namespace {

std::string id_without_argument(const Subject& subject) { return id_of({subject.class_name, subject.test, {}}); }

// A failed argument that gave no value has nothing to compare.
bool takes_part(const GivenValues* given) { return given->has_passed || !given->values.empty(); }

constexpr std::string_view compared_nothing = "CHECK_AGREES compared nothing";

// The tests of one class in which only one and the same argument took part.
using LoneArguments = std::map<std::pair<std::string, std::string>, std::set<std::string>>;

std::string lone_argument_warning(const std::string& argument, const std::set<std::string>& tests) {
  return fmt::format("{} in {}{}, because only the argument {} took part", compared_nothing, *tests.begin(),
                     tests.size() > 1 ? " and " + count_of(tests.size() - 1, "more test") : "", in_quotes(argument));
}

}  // namespace

bool is_about_missing_comparison(std::string_view warning) {
  return warning == shard_does_not_compare || warning.starts_with(compared_nothing);
}

void AgreementRecord::on_event(const Event& event) {
  if (const auto* test = event.as<TestFinished>(); test != nullptr && test->reference.empty()) return;
  if (const auto* start = event.as<RunStarted>()) {
    runs_.push_back({std::string(start->program), start->shards > 1});
    pass_ = 1;
    return;
  }
  if (runs_.empty()) runs_.emplace_back();
  if (const auto* test = event.as<TestFinished>()) {
    if (test->status != Status::skipped) add(*test);
  } else if (const auto* pass = event.as<PassStarted>()) {
    pass_ = pass->pass;
    has_passes_ = true;
  } else if (const auto* hook = event.as<HookFailed>(); hook != nullptr && hook->step == Step::agreement) {
    reported_tests_.emplace(runs_.back().program, id_without_argument(hook->subject));
  } else if (const auto* warning = event.as<Warning>()) {
    if (is_about_missing_comparison(warning->message)) reported_warnings_.emplace(warning->message);
  } else if (event.as<RunFinished>() != nullptr) {
    runs_.back().has_compared = !runs_.back().is_shard;
  }
}

void AgreementRecord::add(const TestFinished& result) {
  Results& results = results_[{runs_.back().program, id_without_argument(result.subject), pass_}];
  results.reference = result.reference;
  results.has_values = results.has_values || !result.agreed_values.empty();
  const std::size_t run = runs_.size() - 1;
  if (results.parts.empty() || results.parts.back().run != run) results.parts.push_back({run, {}});
  GivenValues given{std::string(result.subject.argument.value_or("")), result.status != Status::failed, {}};
  for (const AgreedValue& value : result.agreed_values)
    given.values.push_back({shared(value.name), shared(value.text), shared(value.where.file), value.where.line});
  results.parts.back().arguments.push_back(std::move(given));
}

std::vector<std::vector<const GivenValues*>> AgreementRecord::sets_to_compare(const Results& results) const {
  struct Joined {
    std::set<std::string_view> names;
    std::vector<const GivenValues*> arguments;
    bool is_compared = false;
  };
  std::vector<Joined> sets;
  for (const Part& part : results.parts) {
    auto set = std::ranges::find_if(sets, [&](const Joined& other) {
      return std::ranges::none_of(part.arguments,
                                  [&](const GivenValues& given) { return other.names.contains(given.argument); });
    });
    if (set == sets.end()) set = sets.emplace(set);
    set->is_compared = set->names.empty() && runs_[part.run].has_compared;
    for (const GivenValues& given : part.arguments) {
      set->names.insert(given.argument);
      if (takes_part(&given)) set->arguments.push_back(&given);
    }
  }
  std::vector<std::vector<const GivenValues*>> open;
  for (Joined& set : sets) {
    // A run has compared its own arguments, but the merge must still warn of an argument that stays alone.
    if (!set.is_compared || set.arguments.size() == 1) open.push_back(std::move(set.arguments));
  }
  return open;
}

AgreementFindings AgreementRecord::compare() const {
  AgreementFindings findings;
  LoneArguments lone;
  for (const auto& [key, results] : results_) {
    if (!results.has_values || reported_tests_.contains({key.program, key.test})) continue;
    const OwnedSubject test(key.test, false);
    for (const std::vector<const GivenValues*>& arguments : sets_to_compare(results)) {
      if (arguments.size() == 1 && !arguments.front()->values.empty())
        lone[{std::string(test.view().class_name), arguments.front()->argument}].insert(key.test);
      std::optional<Failure> failure = compare_arguments(arguments, results.reference);
      if (!failure) continue;
      if (has_passes_) failure->message += fmt::format("\n  in pass {}", key.pass);
      findings.differences.push_back({test, std::move(*failure), has_passes_ ? key.pass : 0});
      break;
    }
  }
  for (const auto& [key, tests] : lone) {
    std::string warning = lone_argument_warning(key.second, tests);
    if (!reported_warnings_.contains(warning)) findings.warnings.push_back(std::move(warning));
  }
  return findings;
}

AgreementFindings AgreementRecord::leave_to_merge() const {
  if (texts_.empty() || reported_warnings_.contains(shard_does_not_compare)) return {};
  return {{}, {std::string(shard_does_not_compare)}};
}

std::map<std::string, std::string> AgreementRecord::passed_arguments(
    const std::set<std::string>& will_run_again) const {
  std::map<std::string, std::string> chosen;
  for (const auto& [key, results] : results_) {
    if (!results.has_values) continue;
    const OwnedSubject test(key.test, false);
    for (const Part& part : results.parts) {
      for (const GivenValues& given : part.arguments) {
        if (!given.has_passed ||
            will_run_again.contains(id_of({test.view().class_name, test.view().test, given.argument})))
          continue;
        std::string& argument = chosen.try_emplace(key.test, given.argument).first->second;
        if (argument != results.reference && (given.argument == results.reference || given.argument < argument))
          argument = given.argument;
      }
    }
  }
  return chosen;
}

}  // namespace argosy::detail
