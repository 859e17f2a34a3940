// A map for Yosys's techmap. It makes X of what a simulation defines and a netlist does not.

// A latch, as far as it is transparent. What it holds is X.
(* techmap_celltype = "$dlatch" *)
module transparent_latch(EN, D, Q);
  parameter WIDTH = 1;
  parameter EN_POLARITY = 1;
  input EN;
  input [WIDTH-1:0] D;
  output [WIDTH-1:0] Q;
  wire [WIDTH-1:0] unknown = {WIDTH{1'bx} };
  \$mux #(.WIDTH(WIDTH)) choice(.A(unknown), .B(D), .S(EN_POLARITY ? EN : !EN), .Y(Q));
endmodule

// A case with no priority. It is X where two items are true.
(* techmap_celltype = "$pmux" *)
module parallel_case(A, B, S, Y);
  parameter WIDTH = 1;
  parameter S_WIDTH = 1;
  input [WIDTH-1:0] A;
  input [WIDTH*S_WIDTH-1:0] B;
  input [S_WIDTH-1:0] S;
  output [WIDTH-1:0] Y;
  wire [WIDTH-1:0] unknown = {WIDTH{1'bx} };
  wire [WIDTH-1:0] chosen;
  \$pmux #(.WIDTH(WIDTH), .S_WIDTH(S_WIDTH)) choice(.A(A), .B(B), .S(S), .Y(chosen));
  \$mux #(.WIDTH(WIDTH)) overlap(.A(chosen), .B(unknown), .S(|(S & (S - 1'b1))), .Y(Y));
endmodule
