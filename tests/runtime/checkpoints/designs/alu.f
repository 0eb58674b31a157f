alu.v
-top alu
-GWIDTH=3
