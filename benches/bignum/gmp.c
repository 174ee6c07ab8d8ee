/* Times one GMP operation. Prints the nanoseconds that all turns took, and the result. */

#define _POSIX_C_SOURCE 199309L

#include <gmp.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef void operation(mpz_ptr, mpz_srcptr, mpz_srcptr);

static long long nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

int main(int argc, char **argv) {
    if (argc != 6) {
        fputs("usage: gmp-peer text|bare add|mul|div A B TURNS\n", stderr);
        return 2;
    }
    const bool with_text = strcmp(argv[1], "text") == 0;
    operation *const apply = strcmp(argv[2], "add") == 0   ? mpz_add
                             : strcmp(argv[2], "mul") == 0 ? mpz_mul
                                                           : mpz_tdiv_q;
    const long long turns = strtoll(argv[5], NULL, 10);
    char *const text = malloc(strlen(argv[3]) + strlen(argv[4]) + 3);
    if (text == NULL) {
        return 1;
    }
    mpz_t a, b, result;
    mpz_init_set_str(a, argv[3], 10);
    mpz_init_set_str(b, argv[4], 10);
    mpz_init(result);

    const long long start = nanoseconds();
    for (long long turn = 0; turn < turns; turn++) {
        if (with_text) {
            mpz_set_str(a, argv[3], 10);
            mpz_set_str(b, argv[4], 10);
        }
        apply(result, a, b);
        if (with_text) {
            mpz_get_str(text, 10, result);
        }
    }
    const long long time = nanoseconds() - start;

    printf("%lld %s\n", time, mpz_get_str(text, 10, result));
    mpz_clears(a, b, result, NULL);
    free(text);
    return 0;
}
