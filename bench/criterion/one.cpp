#include <criterion/criterion.h>

Test(one, test) { cr_expect_eq(1 + 1, 2); }
