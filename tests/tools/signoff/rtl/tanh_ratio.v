// tanh x as x (27 + x^2) / (27 + 9 x^2), with a divider. x: sign, 2 and 7 bits; y: sign, 1 and 6.
module tanh_ratio (input signed [9:0] x, output signed [7:0] y);
  wire signed [19:0] square;
  wire signed [23:0] above, below, ratio;
  wire signed [9:0] limited;
  // Mutations start here.
  assign limited = x > 384 ? 384 : x < -384 ? -384 : x;
  assign square = limited * limited;
  assign above = limited * (3456 + (square >>> 7));
  assign below = 3456 + ((square * 9) >>> 7) | 1;
  assign ratio = above / below;
  assign y = (ratio >>> 1) + (ratio & 1);
endmodule
