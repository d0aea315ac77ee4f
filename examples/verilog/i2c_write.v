// One register write after reset, as the wires carry it with an LM1262 on the bus.
module i2c_write (
    input clk, reset,
    input [6:0] address,
    input [7:0] register, data,
    output scl, sda
);
    wire nack = address != 7'h6E;
    // Idle, start, three bytes with their answers, stop and idle again.
    wire [0:30] bits = {2'b10, address, 1'b0, nack, register, nack, data, nack, 2'b01};

    reg [4:0] slot;
    reg [7:0] phase;
    always @(posedge clk)
        if (reset) {slot, phase} <= 0;
        else if (slot != 30) {slot, phase} <= {slot, phase} + 1;

    assign sda = bits[slot];
    assign scl = slot < 1 || slot > 29 || (slot == 1 || phase >= 64) && (slot == 29 || phase < 192);
endmodule
