// e^-x in base 2, in two stages: a case ROM, a slope and a shifter. x: 3 and 7 bits; y: 1 and 7.
module exp_shifter (input clk, input [9:0] x, output reg [7:0] y);
  wire [18:0] scaled;
  wire signed [16:0] power;
  wire [3:0] n;
  wire [5:0] rest;
  reg [10:0] start_1;
  reg signed [8:0] slope_1;
  reg [3:0] n_1;
  reg [5:0] rest_1;
  // Mutations start here.
  assign scaled = x * 369;
  assign n = scaled[18:15];
  assign rest = scaled[12:7];
  assign power = $signed({1'b0, start_1}) + ((slope_1 * $signed({1'b0, rest_1})) >>> 6);
  always @(posedge clk) begin
    case (scaled[14:13])
      0: begin start_1 <= 1022; slope_1 <= -163; end
      1: begin start_1 <= 860; slope_1 <= -137; end
      2: begin start_1 <= 723; slope_1 <= -115; end
      default: begin start_1 <= 608; slope_1 <= -97; end
    endcase
    n_1 <= n;
    rest_1 <= rest;
    y <= ((power[10:0] >> n_1) + 4) >> 3;
  end
endmodule
