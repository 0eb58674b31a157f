// Multiplies two three-bit numbers. Reading it needs Yosys.
module multiplier3(input [2:0] a, input [2:0] b, output [5:0] product);
  assign product = a * b;
endmodule
