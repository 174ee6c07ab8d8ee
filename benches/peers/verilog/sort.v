// Odd-even transposition sort of an even number of bytes, two rounds a clock.
// The odd and the even cells are separate memories, so that the loops vectorise.
module sort #(parameter N = 1024) (input clk);
  `include "files.vh"
  reg [7:0] odd[ROOM], even[ROOM];
  initial begin
    $readmemh("first.hex", first);
    for (int unsigned i = 0; i < N / 2; i++) {odd[i], even[i]} = {first[2*i], first[2*i+1]};
  end
  always @(posedge clk) begin
    for (int unsigned i = 0; i < N / 2; i++) begin : odd_round
      reg [7:0] left, right;
      left = odd[i];
      right = even[i];
      odd[i] = left < right ? left : right;
      even[i] = left < right ? right : left;
    end
    for (int unsigned i = 0; i < N / 2 - 1; i++) begin : even_round
      reg [7:0] left, right;
      left = even[i];
      right = odd[i+1];
      even[i] = left < right ? left : right;
      odd[i+1] = left < right ? right : left;
    end
  end
  final begin
    for (int unsigned i = 0; i < N; i++) result[i] = i[0] ? even[i/2] : odd[i/2];
    print(N);
  end
endmodule
