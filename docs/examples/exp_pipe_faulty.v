// exp_pipe.v with one fault: bit 0 of r skips its register, so it belongs to the next input.
//
// y = e^-a in three pipeline stages. a is unsigned 3.9, and y is unsigned 1.10.
//
// With a = i + f/16 + r, e^-a = e^-i * e^-(f/16) * (1 - r + r^2/2). Inside, 1.0 is 2^14.
module exp_pipe (
  input  wire        clk,
  input  wire        rst,
  input  wire        in_valid,
  input  wire [11:0] a,
  output wire        out_valid,
  output reg  [10:0] y
);
  function [14:0] whole(input [2:0] i);
    case (i)
      3'd0: whole = 15'd16384;
      3'd1: whole = 15'd6027;
      3'd2: whole = 15'd2217;
      3'd3: whole = 15'd816;
      3'd4: whole = 15'd300;
      3'd5: whole = 15'd110;
      3'd6: whole = 15'd41;
      3'd7: whole = 15'd15;
    endcase
  endfunction

  function [14:0] sixteenths(input [3:0] f);
    case (f)
      4'd0: sixteenths = 15'd16384;
      4'd1: sixteenths = 15'd15391;
      4'd2: sixteenths = 15'd14459;
      4'd3: sixteenths = 15'd13583;
      4'd4: sixteenths = 15'd12760;
      4'd5: sixteenths = 15'd11987;
      4'd6: sixteenths = 15'd11261;
      4'd7: sixteenths = 15'd10578;
      4'd8: sixteenths = 15'd9937;
      4'd9: sixteenths = 15'd9335;
      4'd10: sixteenths = 15'd8770;
      4'd11: sixteenths = 15'd8238;
      4'd12: sixteenths = 15'd7739;
      4'd13: sixteenths = 15'd7270;
      4'd14: sixteenths = 15'd6830;
      4'd15: sixteenths = 15'd6416;
    endcase
  endfunction

  // Stage 1: the tables.
  reg [14:0] e_whole, e_sixteenths;
  reg [4:0]  r;
  always @(posedge clk) begin
    e_whole      <= whole(a[11:9]);
    e_sixteenths <= sixteenths(a[8:5]);
    r            <= a[4:0];
  end

  // Stage 2: their product, and the series.
  wire [29:0] tables = e_whole * e_sixteenths;
  wire [9:0]  square = r * r;
  reg  [14:0] coarse, series;
  always @(posedge clk) begin
    coarse <= tables[28:14];
    series <= 15'd16384 - {5'd0, r[4:1], a[0], 5'd0} + {10'd0, square[9:5]};
  end

  // Stage 3: the last product, rounded to nearest.
  wire [29:0] product = coarse * series + 30'h20000;
  always @(posedge clk) y <= product[28:18];

  reg [2:0] valid;
  always @(posedge clk) valid <= rst ? 3'b0 : {valid[1:0], in_valid};
  assign out_valid = valid[2];
endmodule
