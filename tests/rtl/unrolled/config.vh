// One design. `cargo xtask cosim` writes this file anew for each that it tries.
`define N 16
// u0 is the lowest bit.
`define FROZEN 16'b0000000100010111
`define Q 5
// 0 is SC. With 1, Rate-0 and Rate-1 nodes are decided whole.
`define SSC 1
`define PE_PIPELINE 1
`define INTERVAL 3
// The testbench pauses for so many cycles after every third frame.
`define PAUSE 0
