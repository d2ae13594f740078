#include <argosy/error.hpp>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <tuple>
#include <utility>

#include "events/json_fields.hpp"
#include "events/json_form.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

using Json = nlohmann::json;

// This limit is far above any real time or count, and low enough that adding a few numbers cannot overflow.
constexpr std::int64_t largest_number = std::int64_t{1} << 60U;

Json parse_object(std::string_view line) {
  const auto limit_depth = [](int depth, Json::parse_event_t /*event*/, Json& /*parsed*/) {
    if (std::cmp_greater(depth, max_json_depth))
      throw Error(fmt::format("it is nested more than {} deep", max_json_depth));
    return true;
  };
  Json json = Json::parse(line, limit_depth, false);
  if (!json.is_object()) throw Error("the line is not a JSON object");
  return json;
}

// Fills the members of one event from a JSON object. The event's views point into the object and into this reader.
class JsonReader {
 public:
  explicit JsonReader(const Json& object) : object_(&object) {}

  template <class T>
  void field(const char* name, T& value) {
    const auto found = object_->find(name);
    if (found == object_->end()) throw Error(fmt::format("\"{}\" is missing", name));
    if (!convert(*found, value)) throw Error(fmt::format("\"{}\" cannot be {}", name, shorten(found->dump(), 60)));
  }

  template <class T>
  void optional(const char* name, T& value) {
    if (object_->contains(name)) field(name, value);
  }

  void subject(Subject& subject, std::optional<Step> hook = std::nullopt) {
    std::string_view id;
    field("id", id);
    subject = subject_.emplace(id, hook.has_value()).view();
  }

 private:
  template <class Enum, class NameOf>
  static bool convert_name(const Json& json, Enum& value, std::size_t count, NameOf name) {
    for (std::size_t index = 0; json.is_string() && index < count; ++index) {
      value = static_cast<Enum>(index);
      if (name(value) == json.get_ref<const std::string&>()) return true;
    }
    return false;
  }

  static bool convert(const Json& json, Step& value) {
    return convert_name(json, value, step_count, [](Step step) { return name_of(step); });
  }
  static bool convert(const Json& json, Status& value) {
    return convert_name(json, value, 4, [](Status status) { return name_of(status); });
  }
  static bool convert(const Json& json, Failure::Kind& value) {
    return convert_name(json, value, failure_kind_names.size(),
                        [](Failure::Kind kind) { return failure_kind_names.at(static_cast<std::size_t>(kind)); });
  }

  static bool convert(const Json& json, bool& value) {
    if (json.is_boolean()) value = json.get<bool>();
    return json.is_boolean();
  }

  static bool convert(const Json& json, double& value) {
    if (json.is_number()) value = json.get<double>();
    return json.is_number();
  }

  static bool convert(const Json& json, std::optional<std::uint64_t>& value) {
    if (json.is_number_unsigned()) value = json.get<std::uint64_t>();
    return value.has_value();
  }

  template <std::integral T>
  static bool convert(const Json& json, T& value) {
    if (!json.is_number_integer() ||
        (json.is_number_unsigned() && std::cmp_greater(json.get<std::uint64_t>(), largest_number)))
      return false;
    const auto number = json.get<std::int64_t>();
    value = static_cast<T>(number);
    return number >= -largest_number && std::in_range<T>(number);
  }

  template <Duration T>
  static bool convert(const Json& json, T& value) {
    typename T::rep count = 0;
    if (!convert(json, count)) return false;
    value = T(count);
    return count >= 0;
  }

  template <StringClass T>
  static bool convert(const Json& json, T& value) {
    if (json.is_string()) value = json.get_ref<const std::string&>();
    return json.is_string();
  }

  template <class Element>
  bool convert(const Json& json, std::span<const Element>& value) {
    if (!json.is_array()) return false;
    auto& elements = std::get<std::vector<Element>>(lists_);
    for (const Json& element : json) {
      JsonReader reader(element);
      describe_element(reader, elements.emplace_back());
    }
    value = elements;
    return true;
  }

  const Json* object_;
  std::optional<OwnedSubject> subject_;
  std::tuple<std::vector<Failure>, std::vector<AgreedValue>> lists_;
};

template <class Kind>
void deliver_if_named(std::string_view name, const Json& object, Reporter& receiver) {
  if constexpr (StoredEvent<Kind>) {
    if (name != JsonForm<Kind>::name) return;
    JsonReader reader(object);
    Kind event;
    JsonForm<Kind>::describe(reader, event);
    if constexpr (std::is_same_v<Kind, HookFailed>) {
      // The last segment of such an id is not the name of an argument.
      if (event.step == Step::agreement) event.subject.argument.reset();
    }
    receiver.on_event(event);
  }
}

template <class... Kinds>
void deliver(std::type_identity<std::variant<Kinds...>> /*kinds*/, std::string_view name, const Json& object,
             Reporter& receiver) {
  (deliver_if_named<Kinds>(name, object, receiver), ...);
}

}  // namespace

void check_json_header(std::string_view line) {
  const Json header = parse_object(line);
  std::size_t format = 0;
  JsonReader(header).field("format", format);
  if (format == 0) throw Error("there is no format 0");
  if (format > json_format)
    throw Error(
        fmt::format("it has format {}, and this release of Argosy reads formats up to {}", format, json_format));
}

void read_json_line(std::string_view line, Reporter& receiver) {
  const Json object = parse_object(line);
  std::string_view name;
  JsonReader(object).field("event", name);
  deliver(std::type_identity<EventKinds>(), name, object, receiver);
}

}  // namespace argosy::detail
