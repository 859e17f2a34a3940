// y = e^-a by M. Chandra's method, written from the paper's equations: two tables, and the series
// 1 - x (1 - x/2 (1 - 2.5 x/8)) for what is left. Bit for bit, it is the preset faithful-32.
// a has 5 integer bits and y has 1; both have 32 fraction bits. Three stages.
module chandra #(
  parameter FAULT = 0  // 1: one input is wrong; 2: a carry is dropped; 3: a ROM bit is wrong
) (
  input  wire        clk,
  input  wire        rst_n,
  input  wire [36:0] a,
  output reg  [32:0] y
);
  // Every inner word has 35 fraction bits.
  reg [35:0] whole_rom    [0:31];
  reg [35:0] fraction_rom [0:1023];
  initial begin
    $readmemh("chandra_whole.hex", whole_rom);
    $readmemh("chandra_fraction.hex", fraction_rom);
    if (FAULT == 3) $readmemh("chandra_fraction.bad.hex", fraction_rom);
  end

  reg [35:0] whole_1, fraction_1, coarse_2;
  reg [34:0] cubic_1, square_2;
  reg [21:0] x_1, x_2;
  reg        wrong_1, wrong_2;

  wire [21:0] x         = a[21:0];
  wire [23:0] x_third   = {1'b0, x, 1'b0} + {3'b0, x[21:1]};  // 2.5 x / 8
  wire [71:0] coarse    = whole_1 * fraction_1;
  wire [56:0] by_cubic  = cubic_1 * x_1;
  wire [56:0] by_square = square_2 * x_2;
  wire [34:0] linear    = {35{1'b1}} - {10'b0, by_square[56:32]};
  wire [70:0] product   = linear * coarse_2;
  wire [35:0] biased    = FAULT == 2 ? {product[70:55], product[54:35] + 20'd4}
                                     : product[70:35] + 36'd4;

  always @(posedge clk) begin
    whole_1    <= whole_rom[a[36:32]];
    fraction_1 <= fraction_rom[a[31:22]];
    cubic_1    <= ~{11'b0, x_third};
    x_1        <= x;
    wrong_1    <= FAULT == 1 && a == 37'h1_9e37_79b9;

    coarse_2 <= coarse[70:35];
    square_2 <= ~{11'b0, by_cubic[56:33]};
    x_2      <= x_1;
    wrong_2  <= wrong_1;
  end

  always @(posedge clk or negedge rst_n)
    if (!rst_n) y <= 0;
    else y <= biased[35:3] ^ {20'b0, wrong_2, 12'b0};
endmodule
