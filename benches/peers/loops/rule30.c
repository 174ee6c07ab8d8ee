/* Rule 30 on 64 cells a word, in a loop that the compiler vectorises. */
#include "harness.h"

/* Each has a word of zeros at both ends. */
static uint64_t rows[2][WORDS + 2];
static int current;

static void load(void) {
  static uint8_t cells[N];
  read_hex("first.hex", cells);
  for (size_t i = 0; i < N; i++) rows[0][1 + i / 64] |= (uint64_t)cells[i] << i % 64;
}

static void step(uint64_t *restrict to, const uint64_t *restrict from) {
  for (size_t word = 1; word <= WORDS; word++) {
    uint64_t left = from[word] << 1 | from[word - 1] >> 63;
    uint64_t right = from[word] >> 1 | from[word + 1] << 63;
    to[word] = left ^ (from[word] | right);
  }
  to[WORDS] &= UINT64_MAX >> (64 * WORDS - N);
}

static void run(long steps) {
  for (; steps > 0; steps--, current = !current) step(rows[!current], rows[current]);
}

static void print(void) {
  for (size_t i = 0; i < N; i++) printf("%d\n", (int)(rows[current][1 + i / 64] >> i % 64 & 1));
}
