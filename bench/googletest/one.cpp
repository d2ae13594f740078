#include <gtest/gtest.h>

TEST(One, Test) { EXPECT_EQ(1 + 1, 2); }
