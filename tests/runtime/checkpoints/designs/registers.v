module registers(input clk, rst, en, d, output y, output reg held);
  reg [1:0] count = 1;
  reg last;
  (* keep *) reg unread;
  always @(posedge clk or posedge rst) if (rst) count <= 0; else count <= count + en;
  always @(posedge clk) {unread, last} <= {last, d};
  always @* if (en) held = d;
  assign y = &count ^ last;
endmodule
