module decoder(input [1:0] op, input a, b, output reg [1:0] y);
  always @* case (op)
    0: y = {a, b};
    1: y = a + b;
    2: y = {1'b1, a};
    default: y = 2'bxx;
  endcase
endmodule
