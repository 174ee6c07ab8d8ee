/* Edit distance by Myers's bit-vector algorithm (1999), 64 cells a word and a row a step. */
#include "harness.h"

static uint8_t rows[N];
/* For each symbol, the columns that hold it. */
static uint64_t columns[256][WORDS];
/* The columns whose entry is one more, and one less, than the entry on their left. */
static uint64_t rises[WORDS], falls[WORDS];
static long rows_done;

static void load(void) {
  static uint8_t cells[N];
  read_hex("first.hex", cells);
  read_hex("second.hex", rows);
  for (size_t i = 0; i < N; i++) columns[cells[i]][i / 64] |= (uint64_t)1 << i % 64;
  for (size_t word = 0; word < WORDS; word++) rises[word] = UINT64_MAX;
}

static void step(const uint64_t *matches) {
  /* Whether the entry before this word is one more, or one less, than the entry above it. */
  uint64_t grew_before = 1, shrank_before = 0;
  for (size_t word = 0; word < WORDS; word++) {
    uint64_t rise = rises[word], fall = falls[word], seeds = matches[word] | shrank_before;
    uint64_t as_diagonal = (((seeds & rise) + rise) ^ rise) | seeds | fall;
    uint64_t grew = fall | ~(as_diagonal | rise), shrank = rise & as_diagonal;
    uint64_t left_grew = grew << 1 | grew_before, left_shrank = shrank << 1 | shrank_before;
    rises[word] = left_shrank | ~(as_diagonal | left_grew);
    falls[word] = left_grew & as_diagonal;
    grew_before = grew >> 63;
    shrank_before = shrank >> 63;
  }
}

static void run(long steps) {
  for (; rows_done < steps && rows_done < N; rows_done++) step(columns[rows[rows_done]]);
}

static void print(void) {
  long distance = rows_done;
  for (size_t i = 0; i < N; i++)
    distance += (long)(rises[i / 64] >> i % 64 & 1) - (long)(falls[i / 64] >> i % 64 & 1);
  printf("%ld\n", distance);
}
