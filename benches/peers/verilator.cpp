// Clocks one array of verilog/: `array CLOCKS`. It prints the array's result, a number a line, and
// then the seconds of wall time and of CPU time that the clocks took. Loading is not timed.
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <ctime>

#include "Varray.h"

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  Varray array;
  array.eval();
  const auto start = std::chrono::steady_clock::now();
  const std::clock_t cpu_start = std::clock();
  for (long left = std::atol(argv[1]); left > 0; left--) {
    array.clk = 1;
    array.eval();
    array.clk = 0;
    array.eval();
  }
  const auto cpu = static_cast<double>(std::clock() - cpu_start) / CLOCKS_PER_SEC;
  const std::chrono::duration<double> wall = std::chrono::steady_clock::now() - start;
  array.final();
  std::printf("%.9f %.9f\n", wall.count(), cpu);
}
