// a design
+incdir+rtl+lib -I rtl
+define+WIDE+NAME="a b" -DN=3
/* its
   files */ ${RTL}/chip.v \
-y lib +libext+.v -v "lib/any.v" # last
-sv -Wall --top-module chip -GFLIP=4'h1 +parameter+chip.N=-2
