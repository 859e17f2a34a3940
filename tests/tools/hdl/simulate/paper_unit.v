// The unit of M. Chandra's paper at its fixed word length, written from the equations and not from
// the graph: 5.16 bits in, 1.17 bits out, three stages. With FAULT_AT defined, the lowest bit of
// that one input's output is wrong.
module paper_unit (clk, rst_n, operand, result);
  parameter TABLE_FILE = "paper_unit_tables.hex";

  input         clk;
  input         rst_n;
  input  [20:0] operand;
  output [17:0] result;

  // Sixteen words of e^-i, then eight of e^-(f/8).
  reg [17:0] rom [0:23];
  initial $readmemh(TABLE_FILE, rom);

  wire [19:0] limited = operand[20] ? 20'hfffff : operand[19:0];
  wire [12:0] residual = limited[12:0];
  wire [15:0] five_x = {1'b0, residual, 2'b00} + residual;

  reg [17:0] whole_1, eighths_1;
  reg [12:0] residual_1, residual_2;
  reg [16:0] cubic_1, square_2;
  reg [17:0] coarse_2, result_3;
  reg        wrong_1, wrong_2;

  wire [35:0] coarse = whole_1 * eighths_1;
  wire [29:0] by_cubic = residual_1 * cubic_1;
  wire [29:0] by_square = residual_2 * square_2;
  wire [16:0] linear = ~{3'b000, by_square[29:16]};
  wire [34:0] product = coarse_2 * linear;

  always @(posedge clk) begin
    whole_1 <= rom[limited[19:16]];
    eighths_1 <= rom[16 + limited[15:13]];
    residual_1 <= residual;
    cubic_1 <= ~{4'b0000, five_x[15:3]};
`ifdef FAULT_AT
    wrong_1 <= operand == `FAULT_AT;
`else
    wrong_1 <= 0;
`endif

    coarse_2 <= coarse[34:17];
    residual_2 <= residual_1;
    square_2 <= ~{4'b0000, by_cubic[29:17]};
    wrong_2 <= wrong_1;
  end

  always @(posedge clk or negedge rst_n)
    if (!rst_n) result_3 <= 0;
    else result_3 <= product[34:17] ^ wrong_2;

  assign result = result_3;
endmodule
