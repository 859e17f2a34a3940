// A piecewise polynomial. The top bits of `arg` pick a segment's coefficients from a ROM, and the
// other bits are u, from 0 to 1 across the segment. Horner's rule cuts each product to FRAC bits.
//
// A ROM word is {c[DEGREE], ..., c[1], c[0]}. All are signed with FRAC fraction bits, and each is
// four bits narrower than the one before.
module piecewise #(
  parameter ARG_BITS   = 32,
  parameter INDEX_BITS = 7,
  parameter DEGREE     = 3,
  parameter FRAC       = 38,
  parameter TABLE      = "exp_32.hex",
  parameter BAD_WORD   = "exp_32.bad.hex",
  parameter FAULT      = 0   // 2 drops a carry; 3 loads a word with one wrong bit
) (
  input  wire        [ARG_BITS-1:0] arg,
  output wire signed [FRAC+1:0]     value
);
  localparam W    = FRAC + 2;
  localparam R    = ARG_BITS - INDEX_BITS;
  localparam WORD = (DEGREE + 1) * (W - 2 * DEGREE);

  reg [WORD-1:0] rom [0:(1 << INDEX_BITS) - 1];
  initial begin
    $readmemh(TABLE, rom);
    if (FAULT == 3) $readmemh(BAD_WORD, rom);
  end

  wire [INDEX_BITS-1:0] segment = arg[ARG_BITS-1:R];
  wire signed [R:0]     u       = {1'b0, arg[R-1:0]};
  wire [WORD-1:0]       word    = rom[segment];

  genvar j;
  generate
    for (j = 0; j <= DEGREE; j = j + 1) begin : step
      localparam K  = DEGREE - j;
      localparam WK = W - 4 * K;
      wire signed [WK-1:0] c = word[K * (W - 2 * (K - 1)) +: WK];
      wire signed [WK-1:0] sum;
      if (j == 0) begin : first
        assign sum = c;
      end else begin : later
        wire signed [WK+R-1:0] product = step[j-1].sum * u;
        wire signed [WK-1:0]   term    = product[WK+R-1:R];
        if (FAULT == 2 && K == 0) begin : split
          assign sum = {c[WK-1:12] + term[WK-1:12], c[11:0] + term[11:0]};
        end else begin : whole
          assign sum = c + term;
        end
      end
    end
  endgenerate

  assign value = step[DEGREE].sum;
endmodule
