module chip(input [2:0] a, output y); any u(a, y); endmodule
