// Drives drain.v, whose size is fixed when both are compiled. Loading the ray is not timed.
#include <chrono>
#include <cstdint>
#include <iostream>

#include "Vdrain.h"

int main() {
  Vdrain ray;
  auto tick = [&] {
    ray.clk = 0;
    ray.eval();
    ray.clk = 1;
    ray.eval();
  };
  ray.load = 1;
  for (int cell = SYMBOLS; cell >= 0; cell--) {
    ray.symbol = static_cast<uint8_t>(cell < SYMBOLS ? 1 + cell % 26 : 0);
    tick();
  }
  ray.load = 0;
  uint64_t sum = 0;
  const auto start = std::chrono::steady_clock::now();
  for (bool has_more = true; has_more;) {
    sum = sum * 31 + ray.head;
    has_more = ray.head != 0;
    for (int quarter = 0; quarter < 4; quarter++) {
      ray.moves = quarter % 2 == 1;
      ray.request = quarter == 0;
      tick();
    }
  }
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
  std::cout << "{\"sum\": " << sum << ", \"seconds\": " << took.count() << "}\n";
}
