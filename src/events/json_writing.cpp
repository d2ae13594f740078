#include <argosy/version.hpp>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "events/json_fields.hpp"
#include "events/json_form.hpp"
#include "text/escapes.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

using OrderedJson = nlohmann::ordered_json;

// JSON allows a raw DEL byte, but the marks for CTest rely on that byte never appearing in a report.
std::string dump(const OrderedJson& json) {
  return replace_all(escape_github_commands(json.dump(), "\\u0023"), "\x7f", "\\u007f");
}

class JsonWriter {
 public:
  template <class T>
  void field(const char* name, const T& value) {
    object[name] = convert(value);
  }

  template <class T>
  void optional(const char* name, const T& value) {
    if constexpr (requires { value.has_value(); }) {
      if (value) field(name, *value);
    } else if constexpr (requires { value.empty(); }) {
      if (!value.empty()) field(name, value);
    } else {
      if (value != 0) field(name, value);
    }
  }

  // Argosy reads only the id back. The separate names are there so that other programs need not undo the id's escapes.
  void subject(const Subject& subject, std::optional<Step> hook = std::nullopt) {
    field("id", hook ? hook_id(subject, *hook) : id_of(subject));
    optional("class", subject.class_name);
    optional("test", subject.test);
    optional("argument", subject.argument);
    optional("nested_class", subject.nested_class);
  }

  OrderedJson object = OrderedJson::object();

 private:
  template <class T>
  static OrderedJson convert(const T& value) {
    if constexpr (std::is_arithmetic_v<T>) {
      return value;
    } else if constexpr (std::is_same_v<T, Failure::Kind>) {
      return failure_kind_names.at(static_cast<std::size_t>(value));
    } else if constexpr (std::is_enum_v<T>) {
      return name_of(value);
    } else if constexpr (Duration<T>) {
      return value.count();
    } else if constexpr (StringClass<T>) {
      return escape_invalid_utf8(value);
    } else {
      OrderedJson list = OrderedJson::array();
      for (const auto& element : value) {
        JsonWriter writer;
        describe_element(writer, element);
        list.push_back(std::move(writer.object));
      }
      return list;
    }
  }
};

struct LineWriter {
  template <StoredEvent Kind>
  void on(const Kind& event) {
    JsonWriter writer;
    writer.field("event", JsonForm<Kind>::name);
    JsonForm<Kind>::describe(writer, event);
    line = dump(writer.object) + '\n';
  }

  std::string line;
};

}  // namespace

std::string json_header() {
  return fmt::format("{{\"format\":{},\"argosy\":\"{}.{}.{}\"}}\n", json_format, ARGOSY_VERSION_MAJOR,
                     ARGOSY_VERSION_MINOR, ARGOSY_VERSION_PATCH);
}

std::string to_json_line(const Event& event) {
  LineWriter writer;
  dispatch(event, writer);
  return std::move(writer.line);
}

std::string json_string(std::string_view text) { return replace_all(dump(escape_invalid_utf8(text)), "<", "\\u003c"); }

}  // namespace argosy::detail
