// Smith-Waterman with 16-bit scores, as programs/protocols/align.smau has it. Before the first row
// and after the last, the base 0 matches nothing, and so raises no score.
module align #(parameter N = 1024) (input clk);
  `include "files.vh"
  reg [7:0] base[ROOM], base_out[ROOM];
  reg [15:0] diagonal[ROOM], above[ROOM], left[ROOM], best[ROOM];
  int unsigned clock = 0;
  initial begin
    $readmemh("first.hex", first);
    $readmemh("second.hex", second);
  end
  always @(posedge clk) begin
    base[0] = clock < N ? second[clock] : 0;
    for (int unsigned i = 0; i < N; i++) begin : step
      // Both are 3 more than the scores that they stand for, so that neither is negative.
      reg [15:0] paired, gapped, score, up, side, record;
      up = above[i];
      side = left[i];
      record = best[i];
      paired = diagonal[i] + (base[i] == first[i] ? 16'd6 : 16'd0);
      gapped = (up > side ? up : side) + 16'd1;
      score = paired > gapped ? paired : gapped;
      score = (score > 16'd3 ? score : 16'd3) - 16'd3;
      base_out[i] = base[i];
      diagonal[i] = side;
      above[i] = score;
      best[i] = record > score ? record : score;
    end
    for (int unsigned i = 0; i < N; i++) begin
      base[i+1] = base_out[i];
      left[i+1] = above[i];
    end
    clock++;
  end
  final begin
    for (int unsigned i = 0; i < N; i++) if (best[i] > result[0]) result[0] = best[i];
    print(1);
  end
endmodule
