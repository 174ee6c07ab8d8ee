/* Runs a loop as verilator.cpp runs an array, with the same files, argument and output. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { WORDS = (N + 63) / 64 };

static void load(void);
static void run(long steps);
static void print(void);

static void read_hex(const char *path, uint8_t *values) {
  FILE *file = fopen(path, "r");
  if (!file) exit(1);
  for (size_t i = 0; i < N; i++)
    if (fscanf(file, "%hhx", &values[i]) != 1) exit(1);
  fclose(file);
}

static double now(void) {
  struct timespec time;
  timespec_get(&time, TIME_UTC);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  load();
  double start = now();
  clock_t cpu_start = clock();
  run(atol(argv[1]));
  double wall = now() - start, cpu = (double)(clock() - cpu_start) / CLOCKS_PER_SEC;
  print();
  printf("%.9f %.9f\n", wall, cpu);
  return 0;
}
