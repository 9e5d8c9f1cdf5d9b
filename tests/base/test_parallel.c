#include "base/parallel.h"
#include "support/check.h"

enum { OUTER = 37, INNER = 11 };

static void count_visit(int index, void *visits)
{
    ((int *)visits)[index]++;
}

static void visit_row(int index, void *visits)
{
    parallel_for(INNER, count_visit, (int *)visits + index * INNER);
}

TEST(every_index_runs_once_with_any_number_of_threads_and_when_nested)
{
    for (int threads = 0; threads <= 5; threads++) {
        int visits[OUTER * INNER] = {0};
        parallel_set_threads(threads);
        parallel_for(OUTER, visit_row, visits);
        parallel_for(0, count_visit, visits);
        for (int i = 0; i < OUTER * INNER; i++)
            assert_int_equal(visits[i], 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_index_runs_once_with_any_number_of_threads_and_when_nested),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
