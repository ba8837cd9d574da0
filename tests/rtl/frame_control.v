// The frame around a decode: start, N/P cycles of loading, the decode, and a cycle of done.
module frame_control #(
    parameter CHUNKS = 8
) (
    input  wire        clk,
    input  wire        reset,
    input  wire        start,
    input  wire        decoding,
    output reg         load,
    output reg  [31:0] load_chunk,
    output wire        loaded,
    output wire        done
);
  reg was_decoding;
  assign loaded = load && load_chunk == CHUNKS - 1;
  assign done   = was_decoding && !decoding;

  always @(posedge clk) begin
    was_decoding <= !reset && decoding;
    load <= !reset && (start || load && !loaded);
    load_chunk <= load ? load_chunk + 1 : 0;
  end
endmodule
