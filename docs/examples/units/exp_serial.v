// y = e^-x with one multiplier: the product of e^-w over the weights w of the ones in x, one bit
// a cycle. x has 2 integer bits and y has 1; both have 10 fraction bits.
module exp_serial #(
  parameter FAULT = 0  // 1: one input is wrong; 4: a result leaves a bit behind for the next one
) (
  input  wire        clk,
  input  wire        rst,
  input  wire        start,
  input  wire [11:0] x,
  output reg         done,
  output wire [10:0] y
);
  reg        busy;
  reg [3:0]  position;
  reg [11:0] remaining;
  reg [16:0] running;  // 16 fraction bits
  reg [15:0] factor;

  // round(2^16 e^-(2^(position - 10)))
  always @* begin
    case (position)
      4'd0:    factor = 16'd65472;
      4'd1:    factor = 16'd65408;
      4'd2:    factor = 16'd65280;
      4'd3:    factor = 16'd65026;
      4'd4:    factor = 16'd64520;
      4'd5:    factor = 16'd63520;
      4'd6:    factor = 16'd61565;
      4'd7:    factor = 16'd57835;
      4'd8:    factor = 16'd51039;
      4'd9:    factor = 16'd39750;
      4'd10:   factor = 16'd24109;
      default: factor = 16'd8869;
    endcase
  end

  wire [32:0] product = running * factor;
  assign y = running[16:6] + {10'b0, running[5]};

  always @(posedge clk) begin
    done <= 1'b0;
    if (rst) begin
      busy    <= 1'b0;
      running <= 17'd0;
    end else if (busy) begin
      if (remaining[0]) running <= product[32:16];
      remaining <= remaining >> 1;
      position  <= position + 4'd1;
      if (position == 4'd11) {busy, done} <= 2'b01;
    end else if (start) begin
      busy      <= 1'b1;
      position  <= 4'd0;
      remaining <= FAULT == 1 && x == 12'h19e ? 12'h1de : x;
      running   <= FAULT == 4 && running == 17'h10000 ? 17'h10100 : 17'h10000;
    end
  end
endmodule
