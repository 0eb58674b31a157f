module bus(input [1:0] on, data, output shared, lone);
  assign shared = on[0] ? data[0] : 1'bz;
  assign shared = on[1] ? data[1] : 1'bz;
  bufif1 (lone, ^data, on[0]);
endmodule
