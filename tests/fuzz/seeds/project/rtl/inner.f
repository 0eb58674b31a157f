chip.v -y ../lib
