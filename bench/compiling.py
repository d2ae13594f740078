"""Generates the sources and the commands for the benchmarks of compile time."""

from dataclasses import dataclass
from pathlib import Path

from measure import Command

BENCH = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Idiom:
    header: str
    test: str
    # The forms of a check with ==, with !=, with <, and of a plain condition.
    checks: tuple[str, str, str, str]


EXPRESSIONS = ("CHECK({} == {})", "CHECK({} != {})", "CHECK({} < {})", "CHECK({})")
IDIOMS = {
    "argosy": Idiom("argosy/argosy.hpp", 'TEST_CASE("t{}")', EXPRESSIONS),
    "doctest": Idiom("doctest/doctest.h", 'TEST_CASE("t{}")', EXPRESSIONS),
    "catch2": Idiom("catch2/catch.hpp", 'TEST_CASE("t{}")', EXPRESSIONS),
    "googletest": Idiom("gtest/gtest.h", "TEST(Suite, T{})", ("EXPECT_EQ({}, {})", "EXPECT_NE({}, {})", "EXPECT_LT({}, {})", "EXPECT_TRUE({})")),
    "criterion": Idiom("criterion/criterion.h", "Test(suite, t{})", ("cr_expect_eq({}, {})", "cr_expect_neq({}, {})", "cr_expect_lt({}, {})", "cr_expect({})")),
}


def many_tests(framework: str, count: int, folder: Path) -> Path:
    """Writes a source file with `count` tests. Each makes five checks on values that the compiler cannot know."""
    idiom = IDIOMS[framework]
    equal, unequal, less, holds = idiom.checks
    text = f"#include <{idiom.header}>\n#include <string>\n#include <vector>\n"
    text += "int number(int);\ndouble real(int);\nbool truth(int);\nconst std::string& text(int);\nconst std::vector<int>& list(int);\n"
    for n in range(count):
        checks = [equal.format(f"number({n})", n), unequal.format(f"list({n}).size()", "0U"), less.format(f"real({n})", f"{n}.5"),
                  equal.format(f"text({n})", f"text({n + 1})"), holds.format(f"truth({n})")]
        text += idiom.test.format(n) + " {\n" + "".join(f"  {check};\n" for check in checks) + "}\n"
    source = folder / f"{framework}.cpp"
    source.write_text(text)
    return source


def compile_command(compiler: str, source: Path, *flags: str, most_rounds: int | None = None) -> Command:
    return Command([compiler, "-std=c++20", f"-I{BENCH.parent}/include", *flags, "-c", source, "-o", "/dev/null"], most_rounds=most_rounds)
