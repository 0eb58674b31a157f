module alu #(parameter WIDTH = 2) (input [WIDTH-1:0] a, b, input op, output [WIDTH:0] y, output less);
  assign y = op ? a + b : a ** 2;
  assign less = a < b;
endmodule

module parity(input [3:0] a, output odd, any);
  assign odd = ^a, any = |a;
endmodule

module above(input [2:0] a, b, output y);
  assign y = a > b;
endmodule
