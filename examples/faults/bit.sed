# u6, which is decided in cycle 15 of a frame, comes out inverted.
s/assign bits = \(.*\);/assign bits = (\1) ^ (bits_index == 6);/
