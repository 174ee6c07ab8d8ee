// The drain workload with a SystemC module a cell: `systemc N`. A nanosecond is a quarter moment.
#include <chrono>
#include <cstdint>
#include <iostream>
#include <memory>
#include <string>
#include <systemc>
#include <vector>

using namespace sc_core;

namespace {

struct Run {
  uint64_t messages = 0, sum = 0;
  const sc_time quarter{1, SC_NS}, half{2, SC_NS}, moment{4, SC_NS};
};

struct Cell : sc_module {
  Run &run;
  sc_event pop, take;
  uint64_t symbol = 0, incoming = 0;
  Cell *previous = nullptr, *next = nullptr;

  SC_HAS_PROCESS(Cell);
  Cell(const sc_module_name &name, Run &shared) : sc_module(name), run(shared) {
    SC_METHOD(on_pop);
    sensitive << pop;
    dont_initialize();
    SC_METHOD(on_take);
    sensitive << take;
    dont_initialize();
  }

  void on_pop() {
    run.messages++;
    if (previous) {
      previous->incoming = symbol;
      previous->take.notify(run.quarter);
    } else {
      // The first cell stands in for the processor too.
      run.messages++;
      run.sum = run.sum * 31 + symbol;
      if (symbol) pop.notify(run.moment);
    }
    if (symbol) next->pop.notify(run.half);
  }

  void on_take() {
    run.messages++;
    symbol = incoming;
  }
};

}  // namespace

int sc_main(int argc, char **argv) {
  if (argc != 2) return 2;
  const size_t symbols = std::stoul(argv[1]);
  Run run;
  std::vector<std::unique_ptr<Cell>> cells;
  for (size_t index = 0; index <= symbols; index++) {
    auto cell = std::make_unique<Cell>(("cell" + std::to_string(index)).c_str(), run);
    cell->symbol = index < symbols ? 1 + index % 26 : 0;
    if (index > 0) {
      cell->previous = cells.back().get();
      cells.back()->next = cell.get();
    }
    cells.push_back(std::move(cell));
  }
  sc_start(SC_ZERO_TIME);
  cells.front()->pop.notify(run.moment);
  const auto start = std::chrono::steady_clock::now();
  sc_start();
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
  std::cout << "{\"sum\": " << run.sum << ", \"seconds\": " << took.count()
            << ", \"messages\": " << run.messages << "}\n";
  return 0;
}
