// A small I2C master. Each command is a start, a stop or one byte. It does not wait for a
// stretched clock, which neither chip needs.
module i2c_master #(
    parameter QUARTER = 5  // clocks in a quarter of a bit
) (
    input            clk,
    input            reset,
    input            go,       // high for one clock, while not busy
    input      [1:0] command,
    input      [8:0] send,     // a byte and its ninth bit; a 1 leaves SDA to the target
    output reg [8:0] seen,     // the same nine bits, as they were on SDA
    output reg       busy,
    output reg       scl_low,
    output reg       sda_low,
    input            sda
);
  localparam START = 0, BYTE = 1, STOP = 2;

  reg [15:0] wait_clocks;
  reg [ 1:0] quarter;
  reg [ 1:0] doing;
  reg [ 3:0] bits_left;

  always @(posedge clk)
    if (reset) begin
      {busy, scl_low, sda_low} <= 0;
    end else if (!busy) begin
      if (go) begin
        {busy, doing, seen} <= {1'b1, command, send};
        {wait_clocks, quarter} <= 0;
        bits_left <= command == BYTE ? 9 : 1;
      end
    end else if (wait_clocks != 0) begin
      wait_clocks <= wait_clocks - 1;
    end else begin
      wait_clocks <= QUARTER - 1;
      quarter <= quarter + 1;
      case (quarter)
        0: sda_low <= doing == BYTE ? !seen[8] : doing == STOP;
        1: scl_low <= 0;
        2: begin
          if (doing == BYTE) seen <= {seen[7:0], sda};
          else sda_low <= doing == START;
        end
        3: begin
          scl_low <= doing != STOP;
          bits_left <= bits_left - 1;
          busy <= bits_left != 1;
        end
      endcase
    end
endmodule
