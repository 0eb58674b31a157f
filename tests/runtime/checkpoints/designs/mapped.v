module mapped(input clk, r, s, d, output y, z);
  wire q, qn, inner, also = inner;
  DFFRS first(.CK(clk), .R(r), .S(s), .D(d), .Q(q), .QN(qn));
  FDRE second(.C(clk), .CE(1'b1), .R(r), .D(q), .Q(inner));
  NAND2 gate(.A(qn), .B(also), .Y(y));
  LUT2 #(.INIT(4'h6)) lut(.I0(inner), .I1(d), .O(z));
endmodule
