// Qt Core: UTF-16 text, containers with their own iterators, and flags.
#include <QtCore/QHash>
#include <QtCore/QMap>
#include <QtCore/QPoint>
#include <QtCore/QSharedPointer>
#include <QtCore/QStringList>
#include <QtCore/QVariant>

#include "failures.hpp"

using namespace argosy::matchers;

std::ostream& operator<<(std::ostream& stream, const QPoint& point) { return stream << point.x() << '/' << point.y(); }

TEST_CASE("text") {
  const QString name = "Zoë";
  HOLDS(name == "Zoë");
  HOLDS(name[0] == 'Z');
  CHECK_THAT(name, starts_with("Zo") && contains("ë"));
  CHECK_THAT(name, equals(name) && has_size(3));
  FAILS_WITH(R"(values: "Zoë" == "Max")", CHECK(name == QLatin1String("Max")));
  FAILS_WITH("values: \"a\\x00b\" == \"a\"\nZoë", CHECK_MESSAGE(QByteArray("a\0b", 3) == "a", name));
  FAILS_WITH("value: \"Zoë\"\nexpected: ends with \"e\"", CHECK_THAT(name, ends_with("e")));
  PRINTS("\"Zoë\"", QStringView(name));
}

TEST_CASE("containers") {
  const QStringList names{"a", "b"};
  const QMap<QString, int> ages{{"a", 1}};
  CHECK_THAT(names, elements_are(QString("a"), QString("b")));
  FAILS_WITH(
      "values: [\"a\", \"b\"] == [\"a\", \"c\"]\nsizes: both 2\nfirst difference at index 1: \"b\" against \"c\"",
      CHECK(names == QStringList{"a", "c"}));
  FAILS_WITH("values: {\"a\": 1} == {}", CHECK(ages == QMap<QString, int>()));
  FAILS_WITH("values: {1: 2} == {1: 3}\nnames = [\"a\", \"b\"]", CAPTURE(names);
             CHECK(QHash<int, int>{{1, 2}} == QHash<int, int>{{1, 3}}));
}

TEST_CASE("other values") {
  Qt::Alignment alignment = Qt::AlignLeft | Qt::AlignTop;
  HOLDS(alignment & Qt::AlignLeft);
  HOLDS(QVariant(1) == 1);
  HOLDS(QSharedPointer<int>() == nullptr);
  FAILS_WITH("values: 1/2 == 1/3", CHECK(QPoint(1, 2) == QPoint(1, 3)));
  FAILS_WITH("values: {QVariant} == 2", CHECK(QVariant(1) == 2));
}

NAMES_ARGUMENTS(Names, ({"Zoë", "Max"}), return QStringList{"Zoë", "Max"});
NAMES_ARGUMENTS(OneName, ({"Zoë"}), return QString("Zoë"));
