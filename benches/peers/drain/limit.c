/* The drain workload with nothing but its data movement: `limit N`.
   Each moment every symbol that is left moves one cell inward, on eight bit planes. There are no
   guards, masks, conflict checks or channels, so this bounds any engine that moves every symbol. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { PLANES = 8, PRESENT = 128 };

static void shift(uint64_t *restrict to, const uint64_t *restrict from, size_t words) {
  for (size_t word = 0; word < words; word++) to[word] = from[word] >> 1 | from[word + 1] << 63;
}

static double now(void) {
  struct timespec time;
  timespec_get(&time, TIME_UTC);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  size_t symbols = strtoul(argv[1], NULL, 10), words = (symbols / 64 + 16) / 8 * 8;
  uint64_t *all = aligned_alloc(64, 2 * PLANES * words * sizeof *all), sum = 0;
  if (!all) return 1;
  memset(all, 0, 2 * PLANES * words * sizeof *all);
  for (size_t cell = 0; cell < symbols; cell++)
    for (size_t plane = 0; plane < PLANES; plane++)
      all[plane * words + cell / 64] |= ((PRESENT + 1 + cell % 26) >> plane & 1) << cell % 64;
  double start = now();
  for (size_t moment = 0; moment <= symbols; moment++) {
    uint64_t *from = all + moment % 2 * PLANES * words, *to = all + ~moment % 2 * PLANES * words;
    uint64_t head = 0;
    for (size_t plane = 0; plane < PLANES; plane++) {
      head |= (from[plane * words] & 1) << plane;
      shift(to + plane * words, from + plane * words, ((symbols - moment) / 64 + 8) / 8 * 8);
    }
    sum = sum * 31 + head % PRESENT;
  }
  printf("{\"sum\": %" PRIu64 ", \"seconds\": %f}\n", sum, now() - start);
  free(all);
  return 0;
}
