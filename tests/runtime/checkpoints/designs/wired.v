module wired(input a, b, en, output odd, y);
  wand line;
  assign line = en ? a : 1'bz;
  assign line = b;
  assign y = line, odd = a ^ b;
endmodule
