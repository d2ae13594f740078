// The JUnit XML report, with one test suite for each class. It is valid under Jenkins's schema junit-10.xsd.
#include <fmt/chrono.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "report/github_commands.hpp"
#include "report/reporters.hpp"
#include "report/result.hpp"
#include "report/result_evidence.hpp"
#include "text/escapes.hpp"
#include "text/glob.hpp"
#include "text/piecewise.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// Escapes text for XML. Most control characters, U+FFFE and U+FFFF are not allowed in XML even as character references,
// so they become visible escapes.
std::string xml_text(std::string_view text) {
  std::string result = escape_controls(text);
  for (const auto& [from, to] : {std::pair("&", "&amp;"), {"<", "&lt;"}, {">", "&gt;"}})
    result = replace_all(result, from, to);
  return without_commands(result, "&#35;", "&#58;");
}

std::string attribute(std::string_view name, std::string_view text) {
  std::string value = xml_text(text);
  for (const auto& [from, to] : {std::pair("\"", "&quot;"), {"\n", "&#10;"}, {"\t", "&#9;"}})
    value = replace_all(value, from, to);
  return fmt::format(" {}=\"{}\"", name, value);
}

// Jenkins takes the part of a class name before its last dot for a Java package, so each dot becomes the character ONE
// DOT LEADER, which looks the same. If the name already has that character, an escape keeps different names apart.
std::string class_attribute(std::string_view class_name) {
  constexpr std::string_view dot_leader = "\xe2\x80\xa4";
  return attribute("classname", replace_all(replace_all(class_name, dot_leader, R"(\xe2\x80\xa4)"), ".", dot_leader));
}

std::string time_attribute(std::chrono::nanoseconds time) {
  return fmt::format(" time=\"{:.3f}\"", std::chrono::duration<double>(time).count());
}

std::string output_elements(const Output& output, std::string_view margin) {
  std::string xml;
  if (!output.out.empty()) xml += fmt::format("{}<system-out>{}</system-out>\n", margin, xml_text(output.out));
  if (!output.err.empty()) xml += fmt::format("{}<system-err>{}</system-err>\n", margin, xml_text(output.err));
  return xml;
}

// All failures of one attempt. They share one XML element, because most programs that read JUnit show only the first.
struct Attempt {
  bool is_error = false;
  std::string attributes;
  std::string text;
};

std::vector<Attempt> attempts_of(const Result& result) {
  std::vector<Attempt> attempts;
  std::size_t number = 0;
  for (const Failure& failure : result.failures) {
    if (attempts.empty() || failure.attempt != number) {
      const bool is_check = failure.kind == Failure::Kind::check || failure.kind == Failure::Kind::unowned;
      attempts.push_back({!result.is_difference() && (result.hook || !is_check),
                          attribute("message", first_line(failure.message)) + attribute("type", name_of(failure.step)),
                          {}});
      number = failure.attempt;
    }
    attempts.back().text += xml_text(result.text_of(failure)) + '\n';
  }
  if (attempts.empty() && result.status == Status::failed) attempts.emplace_back();
  return attempts;
}

// Returns the folder with its links resolved, as they are in the path of an attachment, and with a slash at its end.
std::string folder_prefix(const std::string& folder) {
  if (folder.empty()) return {};
  std::error_code error;
  const std::filesystem::path resolved = std::filesystem::weakly_canonical(folder, error);
  return error ? "" : (resolved / "").string();
}

class JUnitReporter final : public Reporter {
 public:
  JUnitReporter(Sink& out, const ConsoleOptions& options)
      : out_(&out), gitlab_project_(folder_prefix(options.gitlab_project)) {}

  void on_event(const Event& event) override {
    dispatch(event, evidence_);
    if (const std::optional<Result> result = Result::of(event)) add(*result);
    for (const ResultEvidence& evidence : evidence_.take_rest_at(event)) add_to_suite(evidence);
    dispatch(event, *this);
  }

  [[nodiscard]] bool wants_steps() const override { return false; }

  void on(const RunStarted& event) {
    program_ = event.program;
    constexpr std::int64_t year_9999 = 253'402'300'799;
    const auto seconds = std::min<std::int64_t>(event.started_at / std::chrono::seconds(1), year_9999);
    timestamp_ = fmt::format("{:%Y-%m-%dT%H:%M:%S}", fmt::gmtime(static_cast<std::time_t>(seconds)));
    if (event.seed) seed_property_ = fmt::format(R"(<property name="seed" value="{}"/>)", *event.seed);
  }

  void on(const OutputKept& event) {
    Suite& suite = suite_of(event.subject);
    const std::string heading = hook_id(event.subject, event.step) + ":\n";
    if (!event.output.out.empty()) (suite.out += heading) += event.output.out;
    if (!event.output.err.empty()) (suite.err += heading) += event.output.err;
  }

  void on(const ScopeFinished& event) {
    if (!event.subject.argument && event.subject.nested_class.empty())
      suite_of(event.subject).time += event.timing.duration;
  }

  void on(const RunFinished& event) {
    Counts all;
    for (const auto& [name, suite] : suites_)
      all = {all.tests + suite.counts.tests, all.failures + suite.counts.failures, all.errors + suite.counts.errors};
    out_->write(fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites{}{}{}>\n",
                            attribute("name", program_), all.attributes(), time_attribute(event.duration)));
    for (const auto& [name, suite] : suites_) {
      // The name includes the program, because GitLab merges test cases whose suite, class and name are all equal.
      out_->write(fmt::format("  <testsuite{}{} skipped=\"{}\"{} timestamp=\"{}\">\n{}",
                              attribute("name", program_ + "/" + name), suite.counts.attributes(), suite.skipped,
                              time_attribute(suite.time), timestamp_, properties_of(suite)));
      for (const std::string& piece : suite.cases.pieces()) out_->write(piece);
      out_->write(output_elements({suite.attachments.whole() + suite.out.whole(), suite.err.whole()}, "    ") +
                  "  </testsuite>\n");
    }
    out_->write("</testsuites>\n");
  }

 private:
  struct Counts {
    std::size_t tests = 0;
    std::size_t failures = 0;
    std::size_t errors = 0;

    [[nodiscard]] std::string attributes() const {
      return fmt::format(R"( tests="{}" failures="{}" errors="{}")", tests, failures, errors);
    }
  };

  struct Suite {
    Counts counts;
    std::size_t skipped = 0;
    std::chrono::nanoseconds time{};
    PiecewiseText cases;
    PiecewiseText measurements;
    PiecewiseText attachments;
    PiecewiseText out;
    PiecewiseText err;
    std::map<std::string, std::size_t> uses_of_name;
  };

  static std::string class_of(const Subject& subject) {
    return subject.class_name.empty() ? hook_id(subject, Step::engine_end) : escape_name(subject.class_name);
  }

  Suite& suite_of(const Subject& subject) { return suites_[class_of(subject)]; }

  [[nodiscard]] std::string properties_of(const Suite& suite) const {
    if (!suite.measurements.empty()) {
      return fmt::format("    <properties>\n{}{}    </properties>\n",
                         seed_property_.empty() ? "" : "      " + seed_property_ + '\n', suite.measurements.whole());
    }
    return seed_property_.empty() ? "" : fmt::format("    <properties>{}</properties>\n", seed_property_);
  }

  // The schema allows properties only in a suite, so the name of each one begins with the name of its test case.
  static void add_measurements(const ResultEvidence& evidence, std::string_view case_name, Suite& suite) {
    for (const ResultEvidence::Measurement& measurement : evidence.measurements) {
      suite.measurements +=
          fmt::format("      <property{} value=\"{}\"/>\n",
                      attribute("name", fmt::format("{}: {}", case_name, measurement.label())), measurement.value);
    }
  }

  // Returns the lines from which Jenkins and GitLab take attachments. GitLab needs a path from the project's folder.
  [[nodiscard]] std::string attachment_lines(const ResultEvidence& evidence) const {
    std::string lines;
    for (const ResultEvidence::Attachment& attachment : evidence.attachments) {
      std::string_view path = attachment.path;
      if (path.starts_with(gitlab_project_)) path.remove_prefix(gitlab_project_.size());
      lines += fmt::format("[[ATTACHMENT|{}]]\n", escape_for_one_line(path));
    }
    return lines;
  }

  // A hook that has passed has no test case, so its evidence goes to the suite.
  void add_to_suite(const ResultEvidence& evidence) {
    Suite& suite = suite_of(evidence.subject.view());
    if (!evidence.attachments.empty()) suite.attachments += attachment_lines(evidence);
    // A test that was only run again for the tests that depend on it has its measurements already.
    if (evidence.step == Step::test || evidence.measurements.empty()) return;
    const std::string name = name_in_class(evidence.id(), class_of(evidence.subject.view()));
    add_measurements(evidence, unique_name(name, suite), suite);
  }

  static std::string name_in_class(std::string id, const std::string& class_name) {
    if (id.size() > class_name.size()) id.erase(0, class_name.size() + 1);
    return id;
  }

  static std::string unique_name(std::string name, Suite& suite) {
    // Repeated names are numbered. Some programs that read JUnit drop a repeated name, and could drop a failure with
    // it. The numbered name is counted too, because another test may have it as its own.
    while (const std::size_t earlier_uses = suite.uses_of_name[name]++)
      name += fmt::format(" [run {}]", earlier_uses + 1);
    return name;
  }

  void add(const Result& result) {
    Suite& suite = suite_of(result.subject);
    const std::string class_name = class_of(result.subject);
    const std::string name = unique_name(name_in_class(result.id(), class_name), suite);
    ++suite.counts.tests;
    const ResultEvidence evidence = evidence_.take(result);
    add_measurements(evidence, name, suite);
    // The attachments come first, so that each is on a line of its own and no reader cuts them off with a long output.
    const std::string out = attachment_lines(evidence) + std::string(result.output.out);
    const std::string inside = status_elements(result, suite) + output_elements({out, result.output.err}, "      ");
    suite.cases +=
        fmt::format("    <testcase{}{}{}{}\n", class_attribute(class_name), attribute("name", name),
                    time_attribute(result.timing.duration), inside.empty() ? "/>" : ">\n" + inside + "    </testcase>");
  }

  // Returns the elements that give the status of a test case, and counts it in `suite`. Retries use the elements that
  // Maven Surefire writes.
  static std::string status_elements(const Result& result, Suite& suite) {
    if (result.status == Status::skipped) {
      ++suite.skipped;
      const std::string reason = (result.is_known_failure() ? "known failure: " : "") +
                                 std::string(result.is_known_failure() ? result.known : result.skip_reason);
      return fmt::format("      <skipped{}>{}</skipped>\n", attribute("message", reason),
                         xml_text(result.failures.empty() ? reason : reason + '\n' + result.text()));
    }
    std::string xml;
    for (const Attempt& attempt : attempts_of(result)) {
      if (xml.empty() && result.status == Status::failed) {
        ++(attempt.is_error ? suite.counts.errors : suite.counts.failures);
        xml = fmt::format("      <{0}{1}>{2}</{0}>\n", attempt.is_error ? "error" : "failure", attempt.attributes,
                          attempt.text);
      } else {
        // An error is written as a failure here, because Jenkins does not read flakyError or rerunError.
        xml += fmt::format("      <{0}{1}><stackTrace>{2}</stackTrace></{0}>\n",
                           result.status == Status::flaky ? "flakyFailure" : "rerunFailure", attempt.attributes,
                           attempt.text);
      }
    }
    return xml;
  }

  Sink* out_;
  std::string gitlab_project_;
  std::string program_;
  std::string timestamp_;
  std::string seed_property_;
  EvidenceCollector evidence_;
  std::map<std::string, Suite> suites_;
};

}  // namespace

std::unique_ptr<Reporter> make_junit_reporter(Sink& out, const ConsoleOptions& options) {
  return std::make_unique<JUnitReporter>(out, options);
}

}  // namespace argosy::detail
