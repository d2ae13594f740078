#include "support/harness.hpp"

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <random>
#include <set>
#include <sstream>

#include "cli/program.hpp"
#include "text/strings.hpp"
#include "text/type_key.hpp"

using namespace argosy;
using namespace argosy::detail;

namespace {

std::mutex trace_mutex;
Strings traced;
const std::function<void()>* current_body = nullptr;

struct Body {
  ARGOSY_TEST_CLASS(Body);
  ARGOSY_TEST(test)() { (*current_body)(); }
};

struct TextSink final : Sink {
  explicit TextSink(std::string& target) : text(&target) {}
  void write(std::string_view piece) override { *text += piece; }
  std::string* text;
};

struct Recorder final : Reporter {
  explicit Recorder(Run& target) : run(&target) {}

  void on_event(const Event& event) override {
    if (const auto* test = event.as<TestFinished>())
      add(id_of(test->subject), test->status, test->failures, test->skip_reason, test->output);
    if (const auto* kept = event.as<OutputKept>())
      run->kept[hook_id(kept->subject, kept->step)].append(kept->output.out).append(kept->output.err);
    if (const auto* hook = event.as<HookFailed>())
      add(hook_id(hook->subject, hook->step), Status::failed, hook->failures, "", hook->output);
  }

  void add(const std::string& id, Status status, std::span<const Failure> failures, std::string_view reason,
           const Output& output) const {
    Result result{std::string(name_of(status)), {}, {}, std::string(reason), std::string(output.out),
                  std::string(output.err)};
    for (const Failure& failure : failures) {
      result.failures.push_back(failure.message);
      result.places.push_back(place_text(failure.where));
    }
    run->results.push_back(result.status + " " + id);
    run->by_id[id] = result;
  }

  Run* run;
};

std::vector<Declaration> declarations_of(const std::vector<const std::type_info*>& classes, const Strings& cases) {
  std::vector<Declaration> all = collect_declarations();
  std::set<TypeKey> wanted;
  for (const std::type_info* type : classes) wanted.emplace(*type);
  for (std::size_t before = 0; before != wanted.size();) {
    before = wanted.size();
    for (const Declaration& declaration : all) {
      if (declaration.outer != nullptr && wanted.contains(TypeKey(*declaration.outer)))
        wanted.emplace(*declaration.owner);
      if (declaration.bases.empty() || !wanted.contains(TypeKey(*declaration.owner))) continue;
      for (const DeclaredBase& base : declaration.bases) wanted.emplace(*base.type);
    }
  }
  std::erase_if(all, [&](const Declaration& declaration) {
    if (declaration.owner != nullptr) return !wanted.contains(TypeKey(*declaration.owner));
    return std::find(cases.begin(), cases.end(), declaration.identifier) == cases.end();
  });
  return all;
}

}  // namespace

std::string Run::failure(const std::string& id) const {
  const auto found = by_id.find(id);
  if (found == by_id.end() || found->second.failures.size() != 1)
    throw std::runtime_error("not one failure of " + id + " in:\n" + out + err);
  return found->second.failures.front();
}

Strings Run::sorted_results() const {
  Strings sorted = results;
  std::sort(sorted.begin(), sorted.end());
  return sorted;
}

Run run_classes(const std::vector<const std::type_info*>& classes, const Strings& words, const Strings& cases) {
  Run run;
  TextSink out(run.out);
  TextSink err(run.err);
  Recorder recorder(run);
  Strings line{"tests"};
  line.insert(line.end(), words.begin(), words.end());
  signals().clear();
  run.exit_code =
      run_program({line, std::exchange(variables(), {}), {}, declarations_of(classes, cases), out, err, {&recorder}});
  const std::lock_guard lock(trace_mutex);
  run.trace = std::exchange(traced, {});
  return run;
}

Run run_body(const std::function<void()>& body, const Strings& words) {
  current_body = &body;
  return run<Body>(words);
}

std::string failures_of(const std::function<void()>& body) {
  const Run run = run_body(body);
  const Result& result = run.by_id.at("Body/test");
  if (run.results.size() != 1 || result.status == "skipped") return "unexpected results:\n" + run.out;
  return join(result.failures, "\n---\n");
}

void trace(std::string step) {
  const std::lock_guard lock(trace_mutex);
  traced.push_back(std::move(step));
}

std::map<std::string, std::string>& variables() {
  static std::map<std::string, std::string> instance;
  return instance;
}

Folder::Folder() : path(std::filesystem::temp_directory_path() / ("argosy-" + std::to_string(std::random_device()()))) {
  std::filesystem::create_directory(path);
}

Folder::~Folder() { std::filesystem::remove_all(path); }

std::string Folder::write(const std::string& name, const std::string& bytes) const {
  std::filesystem::create_directories(std::filesystem::path(*this / name).parent_path());
  std::ofstream(*this / name, std::ios::binary) << bytes;
  return *this / name;
}

std::string Folder::read(const std::string& name) const {
  std::ifstream file(*this / name, std::ios::binary);
  if (!file) throw std::runtime_error("there is no " + name);
  return (std::ostringstream() << file.rdbuf()).str();
}

Strings Folder::names() const {
  std::set<std::string> sorted;
  for (const auto& entry : std::filesystem::directory_iterator(path)) sorted.insert(entry.path().filename());
  return {sorted.begin(), sorted.end()};
}

void Signals::raise(const std::string& name) { enter(name); }

void Signals::await(const std::string& name, int count) {
  std::unique_lock lock(mutex_);
  if (!changed_.wait_for(lock, std::chrono::minutes(1), [&] { return counts_[name] >= count; })) {
    throw std::runtime_error("waited in vain for " + name);
  }
}

void Signals::meet(const std::string& name, int count) {
  raise(name);
  await(name, count);
}

int Signals::enter(const std::string& section) {
  const std::lock_guard lock(mutex_);
  const int count = ++counts_[section];
  most_[section] = std::max(most_[section], count);
  changed_.notify_all();
  return count;
}

void Signals::leave(const std::string& section) {
  const std::lock_guard lock(mutex_);
  --counts_[section];
}

int Signals::inside(const std::string& section) {
  const std::lock_guard lock(mutex_);
  return counts_[section];
}

int Signals::most(const std::string& section) {
  const std::lock_guard lock(mutex_);
  return most_[section];
}

void Signals::clear() {
  const std::lock_guard lock(mutex_);
  counts_.clear();
  most_.clear();
}

Signals& signals() {
  static Signals instance;
  return instance;
}
