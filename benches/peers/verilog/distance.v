// Edit distance as programs/protocols/distance.smau has it, a byte a cell. The symbol 0 is no row.
module distance #(parameter N = 1024) (input clk);
  `include "files.vh"
  reg [7:0] across[ROOM], symbol[ROOM], down[ROOM], symbol_out[ROOM], down_out[ROOM];
  int unsigned clock = 0;
  initial begin
    $readmemh("first.hex", first);
    $readmemh("second.hex", second);
  end
  always @(posedge clk) begin
    symbol[0] = clock < N ? second[clock] : 0;
    for (int unsigned i = 0; i < N; i++) begin : step
      reg [7:0] old, above, best, diagonal;
      old = across[i];
      above = down[i];
      diagonal = 1 + (symbol[i] == first[i]);
      best = old > above ? old : above;
      best = best > diagonal ? best : diagonal;
      symbol_out[i] = symbol[i];
      down_out[i] = best - old;
      across[i] = symbol[i] != 0 ? best - above : old;
    end
    for (int unsigned i = 0; i < N; i++) begin
      symbol[i+1] = symbol_out[i];
      down[i+1] = down_out[i];
    end
    clock++;
  end
  final begin
    result[0] = N;
    for (int unsigned i = 0; i < N; i++) result[0] += 1 - across[i];
    print(1);
  end
endmodule
